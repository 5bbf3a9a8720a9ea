"""ActiGraph AGD: an SQLite database of epochs, settings and ActiLife's own periods. Activity is axis 1."""

import re
import sqlite3
from contextlib import closing
from itertools import count
from pathlib import Path

import numpy as np

from sleepqc.clock import MINUTE, Span
from sleepqc.errors import UnreadableError
from sleepqc.readers import epochs, grid
from sleepqc.recording import FloatArray, Recording, VendorIntervals
from sleepqc.tables import limits, source
from sleepqc.text import counted

_DAMAGED = "The AGD file is damaged or cut off. Copy it again, or make it anew in ActiLife."
_TICKS_PER_S = 10**7
_SECONDS_BEFORE_1970 = 62_135_596_800  # .NET counts its ticks from the year 1
_YEARS_1000_TO_9000 = (-30_610_224_000, 221_845_392_000)
_LONGEST_VALUE = limits.MB
_STEPS_PER_CHECK = 10_000
_STEPS_PER_BYTE = 4  # a sound file takes under one; pages that point at each other take no end


def recognises(head: str) -> bool:
    return head.startswith("SQLite format 3") and "datatimestamp" in head.lower()


def read(path: Path) -> Recording:
    """The recording in an AGD file. SQLite gets a copy in memory, so it neither locks the file nor leaves a journal."""
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            _load(database, path)
            return _recording(database)
    except (sqlite3.Error, UnicodeDecodeError):  # the second if SQLite's message quotes damaged bytes
        raise UnreadableError(_DAMAGED) from None


def _load(database: sqlite3.Connection, path: Path) -> None:
    content = bytearray()
    with source.opened(path) as stream:
        while chunk := stream.read(source.CHUNK_BYTES):
            content += chunk
    content[18:20] = b"\1\1"  # a database in memory cannot be in write-ahead mode
    database.deserialize(content)
    database.text_factory = lambda text: text.decode(errors="replace")
    database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _LONGEST_VALUE)
    checks, allowed = count(), 10 + _STEPS_PER_BYTE * len(content) // _STEPS_PER_CHECK
    database.set_progress_handler(lambda: next(checks) > allowed, _STEPS_PER_CHECK)


def _recording(database: sqlite3.Connection) -> Recording:
    columns = _columns(database, "data")
    if not columns >= {"datatimestamp", "axis1"}:
        raise UnreadableError("The database has no table of epochs with axis 1. Make the AGD file anew in ActiLife.")
    roles = {"activity": "axis1"} | ({"light": "lux"} if "lux" in columns else {})
    times, *values = _numbers(database, "data", ["dataTimestamp"], [*roles.values()]).T
    if not len(times):
        raise UnreadableError(epochs.NO_EPOCHS)
    notices = []
    dated = (_YEARS_1000_TO_9000[0] < times) & (times < _YEARS_1000_TO_9000[1])
    if (~dated).mean() > epochs.MAX_UNDATED_SHARE:
        raise UnreadableError(_DAMAGED)
    if not dated.all():
        notices.append(f"Left out {counted((~dated).sum(), 'row')} without a date and time.")
    channels = {role: epochs.possible(role, each[dated], notices) for role, each in zip(roles, values, strict=True)}
    times = times[dated].astype(np.int64)
    recording = grid.to_recording(times, None, channels, notices, format="AGD", device=_model(database))
    return epochs.with_intervals(recording, _periods(database))


def _columns(database: sqlite3.Connection, table: str) -> set[str]:
    """The table's stored columns. A view or a computed column is a program, which need never end."""
    query = (
        "SELECT lower(c.name) FROM sqlite_master AS t, pragma_table_xinfo(t.name) AS c "
        "WHERE t.type = 'table' AND t.rootpage > 0 AND lower(t.name) = lower(?) AND NOT c.hidden"
    )
    return {name for (name,) in database.execute(query, [table])}


def _numbers(database: sqlite3.Connection, table: str, ticks: list[str], others: list[str]) -> FloatArray:
    """A row for each of the table's, if it has these columns: device times, then numbers. Anything else is NaN."""
    names = ticks + others
    if not _columns(database, table) >= {name.lower() for name in names}:
        return np.empty((0, len(names)))
    # Ticks exceed a float's precision, so SQLite divides them.
    terms = [f"{name} / {_TICKS_PER_S} - {_SECONDS_BEFORE_1970}" for name in ticks] + others
    cases = (f"CASE WHEN typeof({n}) IN ('integer', 'real') THEN {t} END" for n, t in zip(names, terms, strict=True))
    rows = database.execute(f"SELECT {', '.join(cases)} FROM {table} LIMIT {limits.MAX_EPOCHS + 1}")
    return np.fromiter(rows, np.dtype((np.float64, len(names))))


def _model(database: sqlite3.Connection) -> str:
    if not _columns(database, "settings") >= {"settingname", "settingvalue"}:
        return "ActiGraph"
    found = database.execute("SELECT settingValue FROM settings WHERE settingName = 'devicename'").fetchone()
    return f"ActiGraph {found[0]}" if found and re.fullmatch(r"[\w +-]{1,20}", str(found[0] or "")) else "ActiGraph"


def _periods(database: sqlite3.Connection) -> VendorIntervals:
    in_bed = _numbers(database, "sleep", ["inBedTimestamp", "outBedTimestamp"], [])
    asleep = _numbers(database, "sleep", ["inBedTimestamp", "outBedTimestamp"], ["latency"])
    asleep[:, 0] += asleep[:, 2].clip(0, 1440) * MINUTE
    bouts = _numbers(database, "wtvBouts", ["startTicks", "stopTicks"], ["isWearTime"])
    return VendorIntervals("ActiLife", _spans(asleep), _spans(in_bed), _spans(bouts[bouts[:, 2] == 0]))


def _spans(rows: FloatArray) -> tuple[Span, ...]:
    """The rows' spans, without those that have the zero ticks which ActiLife writes for a time that is not set."""
    earliest, latest = _YEARS_1000_TO_9000
    return tuple(Span(int(start), int(end)) for start, end in rows[:, :2].tolist() if earliest < start < end < latest)
