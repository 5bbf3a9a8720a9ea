"""Serving the dashboard: its address, the checks on each request, and changing to another study."""
