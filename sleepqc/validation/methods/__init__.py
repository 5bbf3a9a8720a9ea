"""Detectors and scorers against a reference that they were not given. `run.validate` is the way in."""
