"""Starts the dashboard: `python app.py [STUDY]` is `sleepqc serve [STUDY]`."""

from sleepqc.cli import serve

if __name__ == "__main__":
    serve()
