"""Small simulated recordings whose right answers can be read off their definition."""

import csv
import io
import uuid
from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pandas as pd

from sleepqc.analysis.pipeline import analyse
from sleepqc.clock import DAY, MINUTE, Span, from_datetime
from sleepqc.exports import FORMATS
from sleepqc.exports.source import ExportOptions, ExportSource
from sleepqc.recording import Recording
from sleepqc.review.edits import Edit, plan
from sleepqc.review.flags import recording_flags
from sleepqc.review.history import History
from sleepqc.review.review import Review

WEEK = [(f"{day} 23:00", f"{day + 1} 07:00") for day in range(4, 11)]


def at(text):
    """`5 23:00` is 23:00 on 5 March 2024."""
    day, clock = text.split()
    return from_datetime(datetime.fromisoformat(f"2024-03-{int(day):02}T{clock}"))


def span(start, end):
    return Span(at(start), at(end))


def march(day):
    return date(2024, 3, day)


def recording(sleep=WEEK, start="4 12:00", end="11 12:00", *, zeros=(), missing=(), off=(), quiet=(), presses=()):
    """Minutes of 100 to 500 counts awake. Asleep or quiet: 0, but for 20 in every tenth minute."""
    times = np.arange(at(start), at(end), MINUTE)

    def inside(spans):
        return np.array([(times >= at(a)) & (times < at(b)) for a, b in spans]).reshape(-1, len(times)).any(axis=0)

    activity = np.random.default_rng(0).integers(100, 500, len(times)).astype(float)
    resting = inside([*sleep, *quiet])
    activity[resting] = np.where(times[resting] // MINUTE % 10 == 5, 20, 0)
    activity[inside(zeros)] = 0
    activity[inside([*missing, *off])] = np.nan
    markers = np.isin(times, [at(press) for press in presses])
    return Recording("Plain table", "", at(start), 60, len(times), activity, markers=markers, off_wrist=inside(off))


def series(values, epoch_s=60, **channels):
    return Recording("Plain table", "", at("4 12:00"), epoch_s, len(values), np.array(values, dtype=float), **channels)


def review_of(source):
    return Review("P01", "P01", "P01.csv", "sha", analyse(source)[0])


def with_sleep(analysis, sleep, detector="circacp"):
    """The analysis as if a detector had proposed this."""
    return replace(analysis, detector=detector, results={detector: replace(analysis.result, sleep=sleep)})


def night_of(review, day):
    return next(night for night in review.final_nights if night.date == march(day))


def codes(flagged):
    return [flag.code for flag in (recording_flags(flagged) if isinstance(flagged, Review) else flagged.flags)]


def write(path, source=None):
    source = source or recording()
    times = (source.start + source.epoch_s * np.arange(source.rows)).astype("datetime64[s]")
    table = {"timestamp": np.datetime_as_string(times), "activity": source.activity}
    if source.markers is not None:
        table |= {"marker": source.markers.astype(int), "offwrist": source.off_wrist.astype(int)}
    path.parent.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(table).to_csv(path, index=False)
    return path


def arrhythmic():
    """A day with no rhythm in it fails the CH criterion, whatever nights are found."""
    return recording(sleep=[])


def starting_on(day, source):
    """The same recording on other dates: 4 March becomes `day`."""
    return replace(source, start=source.start + (date.fromisoformat(day) - march(4)).days * DAY)


def export_bytes(study, layout="nights", **options):
    return b"".join(FORMATS[layout].content(ExportSource(study, ExportOptions(**options))))


def exported(study, layout="nights", **options):
    return list(csv.DictReader(io.StringIO(export_bytes(study, layout, **options).decode(), newline="")))


def do(review, command, day=None, reviewer="RA", **details):
    """An edit on a night in March, without a log."""
    action = plan(review, Edit(uuid.uuid4().hex, reviewer, command, march(day) if day else None, **details))
    return replace(review, history=History((*review.history.actions, action))) if action else review


def decide(study, name, command, night=None, reviewer="RA", **details):
    edit = Edit(uuid.uuid4().hex, reviewer, command, night, **details)
    return study.apply(study.entries[name], edit)[0]
