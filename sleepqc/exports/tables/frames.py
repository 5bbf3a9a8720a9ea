"""The exported tables as DataFrames, in which a column's type follows from its unit and never from its values."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from sleepqc.exports.table import DECIMALS, Cell
from sleepqc.variables.definition import CLOCK, DATE, INTERVALS, TEXT, TIME, Variable

YES_OR_NO = "1 or 0"
WITHOUT_OFFSET = len("2024-03-04T23:00:00")


def frame(rows: Iterable[Mapping[str, Cell]], variables: Sequence[Variable], zone: str | None) -> pd.DataFrame:
    return typed(pd.DataFrame(list(rows), columns=[each.name for each in variables], dtype=object), variables, zone)


def typed(table: pd.DataFrame, variables: Sequence[Variable], zone: str | None) -> pd.DataFrame:
    return pd.DataFrame({each.name: _column(table[each.name], each.unit, zone) for each in variables})


def _column(cells: pd.Series, unit: str, zone: str | None) -> pd.Series:
    if unit == YES_OR_NO:
        return cells.astype("float64").astype("boolean")
    if unit not in (TEXT, CLOCK, INTERVALS, DATE, TIME):
        return cells.astype("float64").round(DECIMALS)
    text = cells.astype("str")
    text = text.mask(text == "")
    if unit == TIME and zone:
        return _in_zone(text, zone)
    return pd.to_datetime(text, format="ISO8601").dt.as_unit("s") if unit in (DATE, TIME) else text


def _in_zone(text: pd.Series, zone: str) -> pd.Series:
    """The times in one zone, so a traveller's are given at home. Placeholder dates keep their clock times."""
    times = pd.to_datetime(text, format="ISO8601", utc=True).dt.as_unit("s")
    undated = text.str.len() == WITHOUT_OFFSET
    as_read = times.where(undated).dt.tz_localize(None).dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    return times.dt.tz_convert(zone).mask(undated, as_read)
