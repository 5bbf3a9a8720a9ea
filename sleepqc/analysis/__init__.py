"""The automatic analysis of a recording, and running and caching it for a whole study."""
