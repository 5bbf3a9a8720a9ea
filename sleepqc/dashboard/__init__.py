"""The Dash application. Its callbacks and routes only translate between the page and plain functions."""
