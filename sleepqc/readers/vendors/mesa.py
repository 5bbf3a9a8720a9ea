"""NSRR's MESA Sleep tables: Actiware's epochs with the dates taken out, and days numbered instead."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from sleepqc.errors import UnreadableError
from sleepqc.readers import epochs
from sleepqc.readers.vendors import actiware_intervals
from sleepqc.recording import FloatArray, Recording
from sleepqc.tables import cells
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Column, Table, Vocabulary, find_header

_COLUMNS: Vocabulary = {
    "date": ("daybymidnight",),
    "time": ("linetime",),
    "weekday": ("dayofweek",),
    "activity": ("activity",),
    "marker": ("marker",),
    "light": ("whitelight",),
    "off-wrist": ("offwrist",),
    "interval": ("interval",),
}
_SUNDAY = date(1900, 1, 7)  # weekday 1. A week into 1900, so that the evening before is a date in Excel too.
_MAX_DAYS = 3660
_MAX_TITLE_LINES = 100
_UNDATED = (
    "The file has no dates. It is shown on placeholder dates from January 1900, with its own weekdays and clock times."
)


def recognises(head: str) -> bool:
    header = find_header(head, _COLUMNS, _MAX_TITLE_LINES) if "linetime" in head.lower() else None
    return header is not None and "time" in header.columns


def read(text: str, date_order: DateOrder | None) -> Recording:
    header = find_header(text, _COLUMNS, _MAX_TITLE_LINES)
    if header is None or not header.columns.keys() >= {"date", "time", "weekday"}:
        raise UnreadableError("This MESA table lacks daybymidnight or dayofweek. Use the file as NSRR provides it.")
    table = _OnPlaceholderDates(text, header, [_UNDATED])
    times = epochs.parse_times(table, "ymd")
    recording = epochs.to_recording(table, "ymd", format="MESA CSV", device="Actiwatch Spectrum", row_times=times)
    return replace(actiware_intervals.added(recording, table, times.parsed.seconds, "ymd"), dated=False)


class _OnPlaceholderDates(Table):
    """A table that gives dates where the file numbers its days."""

    def __getitem__(self, role: str) -> Column:
        column = super().__getitem__(role)
        if role != "date":
            return column
        days, weekday = _whole_numbers(column, _MAX_DAYS), super().__getitem__("weekday")
        # The days from a Sunday to day 0, which every row tells.
        leads = (_whole_numbers(weekday, 7)[weekday.codes] - 1 - days[column.codes]) % 7
        if np.isnan(leads).all():
            raise UnreadableError("No row has numbers under daybymidnight and dayofweek. Download the file again.")
        first = np.nanmin(days)
        weekday_of_first = (np.bincount(leads[~np.isnan(leads)].astype(np.int64)).argmax() + first) % 7
        dates = ["" if np.isnan(day) else str(_SUNDAY + timedelta(day - first + weekday_of_first)) for day in days]
        return Column(column.codes, dates)


def _whole_numbers(column: Column, highest: int) -> FloatArray:
    """The number in each distinct cell, or NaN unless it is one of 1 to `highest`."""
    values = cells.numbers(column.distinct)
    return np.where(np.isin(values, np.arange(1, highest + 1)), values, np.nan)
