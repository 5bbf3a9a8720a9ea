"""Prints the data dictionary: `python -m sleepqc.exports > docs/columns.md` brings that page up to date."""

import sys

from sleepqc.exports.tables.dictionary import markdown

sys.stdout.buffer.write(markdown().encode())
