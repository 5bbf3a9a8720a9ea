"""A recording's ID and nights as GGIR knows them, on which its sleeplog and its data-cleaning file must agree."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import PurePosixPath

from sleepqc.clock import DAY, HOUR, Days, Span
from sleepqc.exports.source import ExportSource
from sleepqc.exports.table import FORMULA_STARTS
from sleepqc.exports.tools.recording_export import JOINED, TRAVELLED, RecordingExport, named, one_a_day
from sleepqc.text import distinct, safe_name

NOON_TO_NOON = Days()
PART_NIGHTS = Days(5 * HOUR)  # GGIR counts the night in progress if the first hour is 4 or less


@dataclass(frozen=True)
class GgirNights:
    dates: list[date]  # of the evenings, from night 1
    sleeps: dict[date, Span]  # by the noon before their onset, since GGIR reads an hour under 12 as the next morning
    others: list[Span]  # that share a night with a longer one, come before night 1, or last a day or more


def nights_of(exported: RecordingExport) -> GgirNights:
    local, whole = exported.home_clock.local, exported.analysis.whole
    first = PART_NIGHTS.name(local(whole.start))
    sayable = (sleep for sleep in exported.sleeps if 0 < local(sleep.end) - local(sleep.start) < DAY)
    longest, _ = one_a_day(sayable, lambda sleep: NOON_TO_NOON.name(local(sleep.start)))
    sleeps = {night: sleep for night, sleep in longest.items() if night >= first}
    before_last_midnight = Days(24 * HOUR).name(local(whole.end - 1))
    last = max(first, before_last_midnight, *sleeps)
    dates = [first + timedelta(days=i) for i in range((last - first).days + 1)]
    return GgirNights(dates, sleeps, sorted({*exported.sleeps} - {*sleeps.values()}))


def ids_of(source: ExportSource) -> dict[str, str]:
    """By recording: what GGIR takes from the file's name with `idloc=6`, unless that is another's too or a formula."""
    own = {review.name: _id_in(review.path) for review in source.reviews}
    uses = Counter(own.values())
    usable = {name: id for name, id in own.items() if id and uses[id] == 1 and not id.startswith(FORMULA_STARTS)}
    others = [name for name in own if name not in usable]
    made_up = distinct([*usable.values(), *map(safe_name, others)], "_")[len(usable) :]
    return usable | dict(zip(others, made_up, strict=True))


def id_warnings(source: ExportSource) -> Iterator[str]:
    ids = ids_of(source)
    copies = [f"{r.path} as {ids[r.name]}" for r in source.reviews if r.analysis and ids[r.name] != _id_in(r.path)]
    if copies:
        yield f"GGIR needs a distinct ID before the first dot of a file's name. Give it copies named: {named(copies)}."


def limits(exported: RecordingExport) -> Iterator[str]:
    if exported.review.parts:
        yield JOINED
    if exported.travelled:
        yield TRAVELLED


def _id_in(path: str) -> str:
    return PurePosixPath(path).name.partition(".")[0]
