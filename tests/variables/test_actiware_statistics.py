"""Inside Actiware's own intervals, the variables are those in its exports."""

import csv
from datetime import datetime

import pandas as pd
import pytest

from sleepqc.analysis.epochs import epochs_in
from sleepqc.analysis.pipeline import analyse
from sleepqc.clock import Span, from_datetime
from sleepqc.readers import read
from sleepqc.variables.scored import score_sleep

FIGURES = ("Sleep Time", "Wake Time", "Efficiency", "Onset Latency")


def scores_of(path):
    return epochs_in(analyse(read(path), detectors=()).intermediates_of["epochs"], "asleep")


def figures(sleep, rests, asleep):
    rest = next(rest for rest in rests if rest.covers(sleep))
    found = score_sleep(sleep, asleep, rest.start, rest.end)
    return found.tst_min, found.waso_min, round(found.efficiency_percent, 2), found.latency_min, found.awakenings


def statistics_in(path):
    rows = list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()[:200]))
    header = next(row for row in rows if row[:1] == ["Interval Type"])
    found = {"REST": {}, "SLEEP": {}}
    for row in (dict(zip(header, row, strict=False)) for row in rows if row and row[0] in found and row[2] != "NaN"):
        times = (f"{row[f'{edge} Date']} {row[f'{edge} Time']}" for edge in ("Start", "End"))
        span = Span(*(from_datetime(datetime.strptime(time, "%d/%m/%Y %I:%M:%S %p")) for time in times))
        found[row["Interval Type"]][span] = tuple(float(row[figure]) for figure in FIGURES)
    return found["SLEEP"], found["REST"]


@pytest.mark.slow
def test_every_night_of_the_insomnia_study_equals_actiwares(shared):
    found, expected = [], []
    for path in sorted((shared / "studies" / "insomnia_actiwatch").glob("*.csv")):
        (sleeps, rests), asleep = statistics_in(path), scores_of(path)
        found += [figures(sleep, rests, asleep)[:4] for sleep in sleeps]
        expected += sleeps.values()
    assert (len(found), found) == (381, expected)


def test_half_minute_epochs_and_intervals_give_actiwares_figures_too(shared):
    found, expected = [], []
    for name in ("eng", "ger_no_light"):
        table = pd.read_csv(
            shared / "reference" / "vendor" / f"actiware_{name}.intervals.csv", parse_dates=["start", "end"]
        )
        table["span"] = [Span(from_datetime(row.start), from_datetime(row.end)) for row in table.itertuples()]
        asleep = scores_of(shared / "formats" / "philips_actiware" / f"test_sample_rpx_{name}.csv")
        for row in table[table.kind == "sleep"].itertuples():
            own = figures(row.span, table.span[table.kind == "rest"], asleep)
            found.append(own if name != "eng" else own[:3])
            more = (row.latency, row.wake_bouts) if name != "eng" else ()
            expected.append((row.sleep_min, row.wake_min, row.efficiency, *more))
    assert (len(found), found) == (14, expected)
