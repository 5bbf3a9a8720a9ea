"""The data dictionary, for the workbook and for docs/columns.md."""

from collections.abc import Iterable, Iterator

from sleepqc.exports.source import ExportOptions
from sleepqc.exports.table import ExportTable
from sleepqc.exports.tables import detections, episodes, epochs, history, nights, recordings
from sleepqc.variables.definition import DATE, TIME

TABLES = (nights.TABLE, episodes.TABLE, recordings.TABLE, epochs.TABLE, detections.TABLE, history.TABLE)
COLUMNS = ("table", "column", "unit", "meaning")
CODED_UNITS = {DATE: "study day", TIME: "study day and time"}
CODED_MEANINGS = {
    "recording": "The recording's name: the participant's code or ID, and the number of their visit",
    "participant": "The participant's code, or their ID if IDs were kept",
    "night": "The study day of the night's evening. Day 1 is the participant's first night",
}
HEAD = """# Columns

Every column of the [exported tables](exports.md). [Variables](variables.md) explains the choices behind them. A † marks
what a de-identified table leaves out. This page and the workbook's dictionary are made from the same definitions.
"""


def rows(tables: Iterable[ExportTable], options: ExportOptions) -> Iterator[tuple[str, ...]]:
    for table in tables:
        for each in table.columns(options):
            unit, meaning = each.unit, each.meaning
            if options.deidentified:
                unit, meaning = CODED_UNITS.get(unit, unit), CODED_MEANINGS.get(each.name, meaning)
            yield table.name, each.name, unit, meaning.replace("`", "")


def markdown() -> str:
    lines = [HEAD]
    for table in TABLES:
        lines += [f"## {table.name.capitalize()}\n", f"{table.about}\n", "| Column | Unit | Holds |", "|---|---|---|"]
        lines += [f"| `{each.name}`{' †' * each.private} | {each.unit} | {each.meaning} |" for each in table.variables]
        lines.append("")
    return "\n".join(lines)
