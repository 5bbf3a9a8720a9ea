"""One row for each sleep, nap, time in bed, and stretch that is off wrist, missing or trimmed."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from sleepqc.clock import MINUTE, Span
from sleepqc.exports.source import ExportLabel, ExportSource
from sleepqc.exports.table import NAMES, ExportRow, ExportTable
from sleepqc.variables import Measured, MeasuredNight
from sleepqc.variables.definition import DATE, TEXT, TIME, Variable
from sleepqc.variables.scored import score_sleep

VARIABLES = (
    *NAMES,
    Variable("night", DATE, "The date of the evening of the night whose sleep or 24 hours the episode belongs to"),
    Variable(
        "kind",
        TEXT,
        "The kind of episode: `sleep` (the main one), `nap`, `in_bed`, `off_wrist`, `missing` (no data), `worn` "
        "(marked so by a reviewer) or `trimmed` (cut from an end of the recording)",
    ),
    Variable("start", TIME, "The time at which the episode starts"),
    Variable("end", TIME, "The time at which the episode ends, which is not part of it"),
    Variable("duration_min", "min", "The elapsed time from the episode's start to its end"),
    Variable("tst_min", "min", "The time in a sleep or a nap that is scored as asleep. Empty for other kinds"),
    Variable("source", TEXT, "The source of the episode's times: `automatic`, `reviewer` or `diary`"),
    Variable(
        "status",
        TEXT,
        "The review status of the night to which a sleep, a nap or a time in bed belongs, as in the nights table. "
        "Empty for other kinds",
    ),
)


@dataclass(frozen=True, order=True)
class ExportedEpisode:
    span: Span
    kind: str
    source: str
    night: date  # the day that holds its middle, or the night of a time in bed
    status: str = ""


def episodes_of(measured: Measured) -> list[ExportedEpisode]:
    """A recording's episodes, in order of time. Wear is of the whole recording, whichever nights are chosen."""
    review, edits = measured.review, measured.review.decisions.wear_edits
    found = [episode for night in measured.nights for episode in _of_night(night)]
    if analysis := review.analysis:
        marked = [
            (span.clipped(analysis.span), kind) for kind in ("off_wrist", "worn") for span in getattr(edits, kind)
        ]
        unworn = list(analysis.wear.off_wrist)
        for mark in edits.off_wrist:
            unworn = [part for span in unworn for part in span.without(mark)]
        stretches = [
            *((span, kind, "reviewer") for span, kind in marked if span.seconds > 0),
            *((span, "off_wrist", "automatic") for span in unworn),
            *((span, "missing", "automatic") for span in analysis.wear.missing),
            *((span, "trimmed", "reviewer") for span in analysis.whole.without(analysis.span)),
        ]
        found += [ExportedEpisode(*each, review.days.name(each[0].midpoint)) for each in stretches]
    return sorted(found)


def _of_night(measured: MeasuredNight) -> Iterator[ExportedEpisode]:
    night, day = measured.night, measured.day
    of_night = night.date, night.status
    if night.sleep:
        yield ExportedEpisode(night.sleep, "sleep", "reviewer" if night.status == "edited" else "automatic", *of_night)
    for nap in night.naps:
        yield ExportedEpisode(nap, "nap", "automatic" if nap in night.auto_naps else "reviewer", *of_night)
    if night.sleep and day.in_bed is not None and day.out_of_bed is not None and day.in_bed < day.out_of_bed:
        yield ExportedEpisode(Span(day.in_bed, day.out_of_bed), "in_bed", day.bed_source or "", *of_night)


def _rows(source: ExportSource) -> Iterator[tuple[ExportLabel, ExportRow]]:
    for label, measured in source.recordings():
        asleep = measured.series.asleep if measured.series else None
        for each in episodes_of(measured):
            tst_min = score_sleep(each.span, asleep).tst_min if each.kind in ("sleep", "nap") else None
            lengths = {"duration_min": each.span.seconds / MINUTE, "tst_min": tst_min}
            yield label, vars(each) | vars(each.span) | lengths


TABLE = ExportTable("episodes", "One row for each episode, in order of time.", VARIABLES, _rows)
