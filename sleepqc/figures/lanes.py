"""What each detector, the vendor, the diary and the phone say of a night, as rows for the editor's lanes.mjs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

from sleepqc.analysis.result import Analysis, DetectorResult
from sleepqc.ancillary import Labelled, Phone
from sleepqc.clock import Span
from sleepqc.detectors import DETECTORS
from sleepqc.detectors.interface import signs_lines
from sleepqc.detectors.nights import joined
from sleepqc.diaries import DiaryEpisode
from sleepqc.figures.strips import OTHER_LABELS, PHONE, label_colours
from sleepqc.recording import VendorIntervals
from sleepqc.review.nights import Night, ranked_sleep
from sleepqc.review.pairs import open_pairs
from sleepqc.review.review import Review
from sleepqc.zone import LocalClock

Lane = dict[str, Any]
Bar = dict[str, Any]

LONGEST_LABEL = 14  # characters; a reviewer with a longer name gets initials
DIARY_KINDS = {"nap": "nap", "off_wrist": "off wrist", "night": "other sleep"}


def lanes(review: Review, night: Night, analysis: Analysis, window: Span, unfolded: bool) -> list[Lane]:
    """The lanes from the top. Unless `unfolded`, the detectors' are marked `folded`, and one row stands for them."""
    draw = _Drawing(night.day, window, review.clock)
    pair = open_pairs(review).get(night.date)
    rows = [draw.reviewer("first", pair.first), draw.reviewer("second", pair.second)] if pair else []
    detectors = []
    for name, result in analysis.results.items():
        if result.reason and not result.naps:
            continue  # it found nothing in the whole recording, and the Detector dialog says why
        detectors.append(draw.detector(name, result) | {"in_use": name == analysis.detector})
        if result.bars:
            bars = [bar for kind, spans in result.bars.items() for bar in draw.bars(kind, spans)]
            detectors.append({"kinds": list(result.bars), "bars": bars})
    rows += [draw.summary(detectors, unfolded), *(lane | {"folded": not unfolded} for lane in detectors)]
    if analysis.intervals:
        rows.append(draw.vendor(analysis.intervals))
    if review.diary:
        rows.append(draw.diary(review.diary, review.diary_nights.get(night.date)))
    if review.phone:
        rows.append(draw.phone(review.phone))
    return rows + [draw.labels(*each) for each in review.intervals.items()]


@dataclass(frozen=True)
class _Drawing:
    day: Span
    window: Span
    clock: LocalClock

    def detector(self, name: str, result: DetectorResult) -> Lane:
        spans = [sleep.span for sleep in ranked_sleep(result.sleep)]
        sleep = self._of_the_day(spans)
        bars = [*self.bars("nap", result.naps), *self.bars("other sleep", (span for span in spans if span != sleep))]
        lane = self._lane(name, DETECTORS[name].label, sleep, bars, result.reason or "No sleep found in this day.")
        signs = next((signs_lines(each.signs, self.clock) for each in result.sleep if each.span == sleep), [])
        return lane | {"hint": "\n".join([lane["hint"], *signs])}

    def summary(self, detectors: list[Lane], unfolded: bool) -> Lane:
        """The row that shows where all the detectors that found this night have sleep, and where only some do."""
        sleeps = [Span(*lane["sleep"]) for lane in detectors if lane.get("sleep")]
        differ, agree = joined(sleeps, 1), []
        if sleeps and (shared := reduce(Span.clipped, sleeps)).seconds > 0:
            differ = reduce(Span.hull, sleeps).without(shared)
            agree = [self._bar("agree", f"All {len(sleeps)} that find this night agree", shared)]
        bars = [self._bar("differ", "Only some detectors find sleep", span) for span in differ] + agree
        hint = "Fold the detectors' lanes" if unfolded else "Show each detector's lane"
        return {"label": "Detectors", "fold": "open" if unfolded else "shut", "hint": hint, "bars": bars}

    def reviewer(self, source: str, night: Night) -> Lane:
        bars = [*self.bars("in bed", [night.bed] if night.bed else []), *self.bars("nap", night.naps)]
        why_none = f"Excluded: {night.reason}" if night.status == "excluded" else "No sleep."
        first, *others = night.reviewer.split()
        short = " ".join([first, *(f"{word[0]}." for word in others)]) if len(night.reviewer) > LONGEST_LABEL else ""
        return self._lane(source, night.reviewer, night.sleep, bars, why_none) | {"short": short}

    def vendor(self, marked: VendorIntervals) -> Lane:
        """The lane of the vendor's intervals. Software that marks only rest offers that as its night."""
        longest_first = (sorted(spans, key=lambda span: -span.seconds) for spans in (marked.sleep, marked.rest))
        sleep = self._of_the_day(span for spans in longest_first for span in spans)
        bars = [
            *self.bars("excluded", marked.excluded),
            *self.bars("rest interval", marked.rest),
            *self.bars("other sleep", (span for span in marked.sleep if span != sleep)),
        ]
        return self._lane("vendor", marked.software, sleep, bars, "The file marks no sleep in this day.")

    def diary(self, entries: Sequence[DiaryEpisode], own: DiaryEpisode | None) -> Lane:
        bars = []
        for entry in entries:
            bars += self.bars("in bed", _between(entry.in_bed, entry.out_of_bed))
            if entry is not own:
                bars += self.bars(DIARY_KINDS[entry.kind], _between(*entry.edges))
        start, end = own.edges if own else (None, None)
        lane = self._lane(
            "diary",
            "Diary",
            next(_between(start, end), None),
            bars,
            "No usable entry for this night. The study page lists any that were left out.",
        )
        known = [(edge, time) for edge, time in (("onset", start), ("offset", end)) if time is not None]
        if len(known) != 1:
            return lane
        ((edge, time),) = known
        hint = f"Use the diary's {edge}, {self.clock.text(time)}. It gives no other time."
        mark = {"kind": "edge", "span": [time, time], "hint": hint}
        return lane | {"edge": {"edge": edge, "time": time}, "text": "", "hint": hint, "bars": [*bars, mark]}

    def phone(self, phone: Phone) -> Lane:
        look = {"colour": PHONE["Phone in use"]}
        used = [bar | look for bar in self.bars("phone", phone.used(self.window))]
        return {"label": "Phone in use", "bars": [*self.bars("no data", phone.unknown(self.window)), *used]}

    def labels(self, name: str, intervals: Sequence[Labelled]) -> Lane:
        colours = label_colours(intervals)
        bars = [
            self._bar("label", each.label, each.span)
            | {"text": each.label, "colour": colours.get(each.label, OTHER_LABELS)}
            for each in intervals
            if each.span.overlap(self.window)
        ]
        return {"label": name, "bars": bars}

    def bars(self, kind: str, spans: Iterable[Span]) -> list[Bar]:
        return [self._bar(kind, kind.capitalize(), span) for span in spans if span.overlap(self.window)]

    def _bar(self, kind: str, name: str, span: Span) -> Bar:
        return {"kind": kind, "span": [span.start, span.end], "hint": f"{name}, {self.clock.range_text(span)}"}

    def _lane(self, source: str, label: str, sleep: Span | None, bars: list[Bar], why_none: str) -> Lane:
        minutes = sleep.on_minutes() if sleep else None
        return {
            "source": source,
            "label": label,
            "sleep": [minutes.start, minutes.end] if minutes else None,
            "text": "" if minutes else why_none,
            "hint": f"Use {label}'s night, {self.clock.range_text(minutes)}" if minutes else f"{label}: {why_none}",
            "bars": [*bars, *self.bars("night", [minutes] if minutes else [])],
        }

    def _of_the_day(self, spans: Iterable[Span]) -> Span | None:
        return next((span for span in spans if self.day.holds(span.midpoint)), None)


def _between(start: int | None, end: int | None) -> Iterator[Span]:
    if start is not None and end is not None:
        yield Span(start, end)
