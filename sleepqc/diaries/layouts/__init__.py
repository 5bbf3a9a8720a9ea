"""The layouts in which diaries come, a module for each."""
