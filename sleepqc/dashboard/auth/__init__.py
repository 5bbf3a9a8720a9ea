"""Who is asking, and signing in."""
