"""GGIR's advanced sleeplog and its data-cleaning file, which must agree on each recording's ID and nights."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import PurePosixPath

from sleepqc.clock import DAY, HOUR, Days, Span, to_datetime
from sleepqc.exports.source import ExportSource
from sleepqc.exports.table import FORMULA_STARTS, Cell, to_csv
from sleepqc.exports.tools.recording_export import (
    JOINED,
    TRAVELLED,
    RecordingExport,
    longest_first,
    named,
    one_a_day,
    to_write,
    warnings_of,
)
from sleepqc.tables.own_exports import MARK
from sleepqc.text import distinct, safe_name

NOON_TO_NOON = Days()
PART_NIGHTS = Days(5 * HOUR)  # GGIR counts the night in progress if the first hour is 4 or less

MOST_A_DAY = 12  # naps, or removals: every block has the columns of the fullest day
PAIRS = {"nap": ("start", "end"), "nonwear": ("off", "on")}
PAIRED = [f"{kind}{n}_{side}" for kind, sides in PAIRS.items() for n in range(1, MOST_A_DAY + 1) for side in sides]
# GGIR finds its columns by words anywhere in their names, so `date` and `onset` must stand in no other name.
ALWAYS = ("date", "wakeup", "onset")
BLOCK = ("date", "wakeup", "outbed", "inbed", "onset", *PAIRED)
LATEST_WAKING_S = 6 * HOUR  # after the noon that ends a night

Block = dict[str, str]

# A night in `relyonguider_part4` would be dropped from GGIR's cleaned report, so corrected ones are not put there.
CLEANING_COLUMNS = ("ID", "day_part5", "relyonguider_part4", "night_part4")
DOUBTFUL_HOUR = 4  # GGIR's code counts the night in progress, and its comment does not


@dataclass(frozen=True)
class _Nights:
    dates: list[date]  # of the evenings, from night 1
    sleeps: dict[date, Span]  # by the noon before their onset, since GGIR reads an hour under 12 as the next morning
    others: list[Span]  # that share a night with a longer one, come before night 1, or last a day or more


def sleeplog(source: ExportSource) -> list[bytes]:
    """The sleeplog: a row for each recording, and a block of columns for each calendar day."""
    ids = _ids_of(source)
    logs = {ids[each.review.name]: _blocks(each) for each in to_write(source, needs_dates=True)}
    used = {*ALWAYS, *(name for blocks in logs.values() for block in blocks for name in block)}
    names = [name for name in BLOCK if name in used]
    columns = [f"D{day}_{name}" for day in range(1, max(map(len, logs.values()), default=2) + 1) for name in names]
    columns.insert(len(names), MARK)  # near the start, because only a file's head is read to recognise it
    rows = (
        {"ID": id} | {f"D{day}_{name}": cell for day, block in enumerate(blocks, 1) for name, cell in block.items()}
        for id, blocks in logs.items()
    )
    return [to_csv(["ID", *columns], rows)]


def sleeplog_warnings(source: ExportSource) -> list[str]:
    return [*_id_warnings(source), *warnings_of(source, True, _sleeplog_limits)]


def cleaning(source: ExportSource) -> list[bytes]:
    """The data-cleaning file: a line for each of GGIR's nights that has no sleep in the sleeplog."""
    ids = _ids_of(source)
    rows: Iterator[dict[str, Cell]] = (
        {"ID": ids[each.review.name], "night_part4": number}
        for each in to_write(source, needs_dates=True)
        for number in _dropped(each)
    )
    return [to_csv(CLEANING_COLUMNS, rows)]


def cleaning_warnings(source: ExportSource) -> Iterator[str]:
    yield from _id_warnings(source)
    if padded := [id for id in _ids_of(source).values() if id.isdigit() and id[1:] and id[0] == "0"]:
        yield f"GGIR may read an ID as a number and lose its zeros. Check that it drops the nights of {named(padded)}."
    yield from warnings_of(source, True, _cleaning_limits)


def _nights_of(exported: RecordingExport) -> _Nights:
    local, whole = exported.home_clock.local, exported.analysis.whole
    first = PART_NIGHTS.name(local(whole.start))
    sayable = (sleep for sleep in exported.sleeps if 0 < local(sleep.end) - local(sleep.start) < DAY)
    longest, _ = one_a_day(sayable, lambda sleep: NOON_TO_NOON.name(local(sleep.start)))
    sleeps = {night: sleep for night, sleep in longest.items() if night >= first}
    before_last_midnight = Days(24 * HOUR).name(local(whole.end - 1))
    last = max(first, before_last_midnight, *sleeps)
    dates = [first + timedelta(days=i) for i in range((last - first).days + 1)]
    return _Nights(dates, sleeps, sorted({*exported.sleeps} - {*sleeps.values()}))


def _ids_of(source: ExportSource) -> dict[str, str]:
    """Each recording's ID: what `idloc=6` takes from its file's name, unless that is another's too or a formula."""
    own = {review.name: _id_in(review.path) for review in source.reviews}
    uses = Counter(own.values())
    usable = {name: id for name, id in own.items() if id and uses[id] == 1 and not id.startswith(FORMULA_STARTS)}
    others = [name for name in own if name not in usable]
    made_up = distinct([*usable.values(), *map(safe_name, others)], "_")[len(usable) :]
    return usable | dict(zip(others, made_up, strict=True))


def _id_warnings(source: ExportSource) -> Iterator[str]:
    ids = _ids_of(source)
    copies = [f"{r.path} as {ids[r.name]}" for r in source.reviews if r.analysis and ids[r.name] != _id_in(r.path)]
    if copies:
        yield f"GGIR needs a distinct ID before the first dot of a file's name. Give it copies named: {named(copies)}."


def _shared_limits(exported: RecordingExport) -> Iterator[str]:
    if exported.review.parts:
        yield JOINED
    if exported.travelled:
        yield TRAVELLED


def _id_in(path: str) -> str:
    return PurePosixPath(path).name.partition(".")[0]


def _blocks(exported: RecordingExport) -> list[Block]:
    """A recording's blocks of columns: one more than its nights, since a waking is in the next day's block."""
    nights, local = _nights_of(exported), exported.home_clock.local
    dates = [*nights.dates, nights.dates[-1] + timedelta(days=1)]
    blocks: dict[date, Block] = {day: {"date": day.isoformat()} for day in dates}
    beds = {each.night: each.span for each in exported.episodes if each.kind == "in_bed"}
    for night, sleep in nights.sleeps.items():
        evening, morning = blocks[night], blocks[night + timedelta(days=1)]
        evening["onset"], morning["wakeup"] = _clock(local(sleep.start)), _clock(local(sleep.end))
        bed = beds.get(exported.review.days.name(sleep.midpoint))
        if bed and NOON_TO_NOON.name(local(bed.start)) == night:
            evening["inbed"], morning["outbed"] = _clock(local(bed.start)), _clock(local(bed.end))
    for kind, days in _stretches(exported, nights).items():
        for day in days.keys() & blocks.keys():
            for number, span in enumerate(sorted(longest_first(days[day])[:MOST_A_DAY]), 1):
                for side, time in zip(PAIRS[kind], (span.start, span.end), strict=True):
                    blocks[day][f"{kind}{number}_{side}"] = _clock(time)
    return list(blocks.values())


def _stretches(exported: RecordingExport, nights: _Nights) -> dict[str, dict[date, list[Span]]]:
    return {
        "nap": _by_date(exported, [*exported.naps, *nights.others]),
        "nonwear": _by_date(exported, [*exported.analysis.wear.off_wrist, *exported.trimmed]),
    }


def _by_date(exported: RecordingExport, spans: Iterable[Span]) -> dict[date, list[Span]]:
    """The spans by local date, cut at midnight, since both times of a pair take the date of their block."""
    days = defaultdict(list)
    for span in spans:
        local = Span(exported.home_clock.local(span.start), exported.home_clock.local(span.end))
        for midnight in range(local.start // DAY * DAY, local.end, DAY):
            if (part := local.clipped(Span(midnight, midnight + DAY - 1))).seconds > 0:
                days[to_datetime(midnight).date()].append(part)
    return days


def _clock(local: int) -> str:
    return f"{to_datetime(local):%H:%M:%S}"


def _sleeplog_limits(exported: RecordingExport) -> Iterator[str]:
    yield from _shared_limits(exported)
    nights = _nights_of(exported)
    if nights.others:
        yield "A sleep is written as a nap, since it shares GGIR's night with a longer one or fits none of its nights"
    for night, sleep in nights.sleeps.items():
        late_s = exported.home_clock.local(sleep.end) - NOON_TO_NOON.span(night).end
        if late_s >= LATEST_WAKING_S:
            yield "GGIR may misplace a sleep that lasts from before noon until 18:00 or later"
        if exported.in_repeated_hour(sleep):
            yield "A sleep starts or ends in an hour that comes twice, and GGIR cannot be told which"
    if any(spans[MOST_A_DAY:] for days in _stretches(exported, nights).values() for spans in days.values()):
        yield f"Only the {MOST_A_DAY} longest naps and the {MOST_A_DAY} longest removals of a day are written"


def _dropped(exported: RecordingExport) -> list[int]:
    nights = _nights_of(exported)
    return [number for number, night in enumerate(nights.dates, 1) if night not in nights.sleeps]


def _cleaning_limits(exported: RecordingExport) -> Iterator[str]:
    yield from _shared_limits(exported)
    if to_datetime(exported.home_clock.local(exported.analysis.whole.start)).hour == DOUBTFUL_HOUR:
        yield "Check that GGIR's night 1 is the night in progress, since the file starts between 04:00 and 05:00"
