"""GGIR's advanced sleeplog: a row for each recording, and a block of columns for each calendar day.

GGIR finds its columns by words anywhere in their names, so `date` and `onset` must stand in no other name.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from sleepqc.clock import DAY, HOUR, Span, to_datetime
from sleepqc.exports.source import ExportSource
from sleepqc.exports.table import to_csv
from sleepqc.exports.tools import ggir_nights
from sleepqc.exports.tools.recording_export import RecordingExport, longest_first, to_write, warnings_of
from sleepqc.tables.own_exports import MARK

MOST_A_DAY = 12  # naps, or removals: every block has the columns of the fullest day
PAIRS = {"nap": ("start", "end"), "nonwear": ("off", "on")}
PAIRED = [f"{kind}{n}_{side}" for kind, sides in PAIRS.items() for n in range(1, MOST_A_DAY + 1) for side in sides]
ALWAYS = ("date", "wakeup", "onset")
BLOCK = ("date", "wakeup", "outbed", "inbed", "onset", *PAIRED)
LATEST_WAKING_S = 6 * HOUR  # after the noon that ends a night

Block = dict[str, str]


def export(source: ExportSource) -> list[bytes]:
    ids = ggir_nights.ids_of(source)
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


def warnings(source: ExportSource) -> list[str]:
    return [*ggir_nights.id_warnings(source), *warnings_of(source, True, _limits)]


def _blocks(exported: RecordingExport) -> list[Block]:
    """One more than there are nights, since a night's waking is in the next day's block."""
    nights, local = ggir_nights.nights_of(exported), exported.home_clock.local
    dates = [*nights.dates, nights.dates[-1] + timedelta(days=1)]
    blocks: dict[date, Block] = {day: {"date": day.isoformat()} for day in dates}
    beds = {each.night: each.span for each in exported.episodes if each.kind == "in_bed"}
    for night, sleep in nights.sleeps.items():
        evening, morning = blocks[night], blocks[night + timedelta(days=1)]
        evening["onset"], morning["wakeup"] = _clock(local(sleep.start)), _clock(local(sleep.end))
        bed = beds.get(exported.review.days.name(sleep.midpoint))
        if bed and ggir_nights.NOON_TO_NOON.name(local(bed.start)) == night:
            evening["inbed"], morning["outbed"] = _clock(local(bed.start)), _clock(local(bed.end))
    for kind, days in _stretches(exported, nights).items():
        for day in days.keys() & blocks.keys():
            for number, span in enumerate(sorted(longest_first(days[day])[:MOST_A_DAY]), 1):
                for side, time in zip(PAIRS[kind], (span.start, span.end), strict=True):
                    blocks[day][f"{kind}{number}_{side}"] = _clock(time)
    return list(blocks.values())


def _stretches(exported: RecordingExport, nights: ggir_nights.GgirNights) -> dict[str, dict[date, list[Span]]]:
    return {
        "nap": _by_date(exported, [*exported.naps, *nights.others]),
        "nonwear": _by_date(exported, [*exported.analysis.wear.off_wrist, *exported.trimmed]),
    }


def _by_date(exported: RecordingExport, spans: Iterable[Span]) -> dict[date, list[Span]]:
    """In local time, and cut at midnight, since both times of a pair take the date of their block."""
    days = defaultdict(list)
    for span in spans:
        local = Span(exported.home_clock.local(span.start), exported.home_clock.local(span.end))
        for midnight in range(local.start // DAY * DAY, local.end, DAY):
            if (part := local.clipped(Span(midnight, midnight + DAY - 1))).seconds > 0:
                days[to_datetime(midnight).date()].append(part)
    return days


def _clock(local: int) -> str:
    return f"{to_datetime(local):%H:%M:%S}"


def _limits(exported: RecordingExport) -> Iterator[str]:
    yield from ggir_nights.limits(exported)
    nights = ggir_nights.nights_of(exported)
    if nights.others:
        yield "A sleep is written as a nap, since it shares GGIR's night with a longer one or fits none of its nights"
    for night, sleep in nights.sleeps.items():
        late_s = exported.home_clock.local(sleep.end) - ggir_nights.NOON_TO_NOON.span(night).end
        if late_s >= LATEST_WAKING_S:
            yield "GGIR may misplace a sleep that lasts from before noon until 18:00 or later"
        if exported.in_repeated_hour(sleep):
            yield "A sleep starts or ends in an hour that comes twice, and GGIR cannot be told which"
    if any(spans[MOST_A_DAY:] for days in _stretches(exported, nights).values() for spans in days.values()):
        yield f"Only the {MOST_A_DAY} longest naps and the {MOST_A_DAY} longest removals of a day are written"
