"""Analysing a study in a background callback, with progress and cancel, while the reviewer works on what is ready."""
