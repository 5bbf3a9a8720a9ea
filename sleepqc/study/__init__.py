"""A study: its folder of recordings, its settings, and the running and caching of analyses."""
