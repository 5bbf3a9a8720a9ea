"""Corrections made to an exported nights table, brought back as logged edits. `preview.py` is the way in."""
