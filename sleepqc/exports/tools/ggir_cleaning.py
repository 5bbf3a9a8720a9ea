"""GGIR's data-cleaning file: a line for each of its nights that has no sleep in our sleeplog."""

from collections.abc import Iterator

from sleepqc.clock import to_datetime
from sleepqc.exports.source import ExportSource
from sleepqc.exports.table import Cell, to_csv
from sleepqc.exports.tools import ggir_nights
from sleepqc.exports.tools.recording_export import RecordingExport, named, to_write, warnings_of

# A night in `relyonguider_part4` would be dropped from GGIR's cleaned report, so corrected ones are not put there.
COLUMNS = ("ID", "day_part5", "relyonguider_part4", "night_part4")
DOUBTFUL_HOUR = 4  # GGIR's code counts the night in progress, and its comment does not


def export(source: ExportSource) -> list[bytes]:
    ids = ggir_nights.ids_of(source)
    rows: Iterator[dict[str, Cell]] = (
        {"ID": ids[each.review.name], "night_part4": number}
        for each in to_write(source, needs_dates=True)
        for number in _dropped(each)
    )
    return [to_csv(COLUMNS, rows)]


def warnings(source: ExportSource) -> Iterator[str]:
    yield from ggir_nights.id_warnings(source)
    if padded := [id for id in ggir_nights.ids_of(source).values() if id.isdigit() and id[1:] and id[0] == "0"]:
        yield f"GGIR may read an ID as a number and lose its zeros. Check that it drops the nights of {named(padded)}."
    yield from warnings_of(source, True, _limits)


def _dropped(exported: RecordingExport) -> list[int]:
    nights = ggir_nights.nights_of(exported)
    return [number for number, night in enumerate(nights.dates, 1) if night not in nights.sleeps]


def _limits(exported: RecordingExport) -> Iterator[str]:
    yield from ggir_nights.limits(exported)
    if to_datetime(exported.home_clock.local(exported.analysis.whole.start)).hour == DOUBTFUL_HOUR:
        yield "Check that GGIR's night 1 is the night in progress, since the file starts between 04:00 and 05:00"
