"""Quality control of actigraphy sleep data."""

__version__ = "0.1.0"
