"""The vendors' own columns, from the files as a user would give them."""

import io
import re
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from sleepqc.clock import from_datetime
from sleepqc.exports.tables.scores import scores_csv
from sleepqc.readers import read
from sleepqc.scorers import default_scorer, score
from sleepqc.scorers.nonwear import ChoiSettings, TroianoSettings, choi, troiano
from sleepqc.scorers.periods import PeriodSettings, statistics, tudor_locke

EXPORTS = {
    "eng": "test_sample_rpx_eng.csv",
    "fr": "test_sample_rpx_fr.csv",
    "ger_no_light": "test_sample_rpx_ger_no_light.csv",
    "dutch15s": "Actiwatch.csv",
}


@pytest.fixture(scope="module")
def vendor(shared):
    return shared / "reference" / "vendor"


@pytest.fixture(scope="module")
def actigraph(vendor):
    return read(vendor / "actilife_sleep-awake.csv")


def minutes(recording, starts, ends):
    def minute(stamp):
        return (from_datetime(datetime.fromisoformat(stamp.removesuffix("Z"))) - recording.start) // 60

    return [(minute(start), minute(end)) for start, end in zip(starts, ends, strict=True)]


def differences(asleep, wake):
    """How many of the vendor's scored epochs differ, and how many there are."""
    scored = ~np.isnan(wake)
    return np.array([np.count_nonzero(asleep[scored] != 1 - wake[scored]), scored.sum()])


@pytest.mark.parametrize("name", ["sadeh", "cole-kripke"])
def test_every_minute_equals_actilife(vendor, actigraph, name):
    scores = score(actigraph, name)
    assert scores.asleep.tolist() == (pd.read_csv(vendor / "actilife_sleep-awake.csv")[name] == "S").tolist()
    assert "taken as ActiGraph counts" in scores.description


@pytest.mark.parametrize("as_table", [True, False])
def test_all_but_one_epoch_equal_actiware(shared, vendor, as_table):
    totals = 0
    for name, export in EXPORTS.items():
        table = vendor / f"actiware_{name}.epochs.csv"
        recording = read(table if as_table else shared / "formats" / "philips_actiware" / export)
        assert recording.wake_threshold == (None if as_table else 40)
        totals += differences(score(recording, "actiware").asleep, pd.read_csv(table)["wake"].to_numpy())
    assert totals[0] <= 1
    assert totals[1] > 50_000


@pytest.mark.slow
def test_the_insomnia_study_equals_actiware_at_its_own_threshold(shared):
    totals = 0
    for path in sorted((shared / "studies" / "insomnia_actiwatch").glob("*.csv")):
        recording, text = read(path), path.read_text(encoding="utf-8-sig")
        table = text[re.search(r'^"Line","Date".*"Activity"', text, re.MULTILINE).start() :]
        wake = pd.read_csv(io.StringIO(table), usecols=["Sleep/Wake"], index_col=False)["Sleep/Wake"].to_numpy()
        scores = score(recording, default_scorer(recording))
        assert scores.description.startswith("Actiware, threshold 20 (the file's)")
        totals += differences(scores.asleep, wake)
    assert totals[1] > 400_000
    assert totals[0] / totals[1] < 1e-4


def test_choi_finds_every_period_of_actilife(vendor, actigraph):
    table = pd.read_csv(vendor / "actilife_Choi-periods.csv").query("not wear")
    assert len(table) == 7
    for settings, rows in table.groupby(["min_period_len", "min_window_len", "spike_tolerance"]):
        found = choi(actigraph.activity, ChoiSettings(*settings))
        assert found == minutes(actigraph, rows.period_start, rows.period_end)


def test_troiano_finds_every_period_of_actilife(vendor, actigraph):
    table = pd.read_csv(vendor / "actilife_Troiano-periods.csv").query("not wear")
    assert len(table) == 31
    for settings, rows in table.groupby(["min_period_len", "spike_tolerance", "spike_stoplevel", "endat_nnz_seq"]):
        found = troiano(actigraph.activity, TroianoSettings(*settings))
        assert found == minutes(actigraph, rows.period_start, rows.period_end)


def test_tudor_locke_finds_every_period_of_actilife_with_its_statistics(vendor, actigraph):
    table = pd.read_csv(vendor / "actilife_sleep-periods.csv")
    assert len(table) == 10
    asleep, counts = score(actigraph, "sadeh").asleep == 1, actigraph.activity
    names = {"sleep_min": "total_sleep_time", "waso_min": "wake_after_onset", "awakenings": "nb_awakenings"}
    names |= {"mean_awakening_min": "ave_awakening", "efficiency": "efficiency", "total_counts": "total_counts"}
    names |= {f"{kind}_index": f"{kind}_index" for kind in ("movement", "fragmentation", "sleep_fragmentation")}
    for settings, rows in table.groupby(list(table.columns[2:7])):
        periods = tudor_locke(asleep, counts, PeriodSettings(*settings))
        assert periods == minutes(actigraph, rows.in_bed_time, rows.out_bed_time)
        found = [statistics(asleep[first:end], counts[first:end]) for first, end in periods]
        for ours, theirs in names.items():
            assert [getattr(each, ours) for each in found] == pytest.approx(rows[theirs].tolist(), abs=0.006)


@pytest.mark.parametrize(
    ("name", "column", "first", "total"),
    [("tudor-locke", "sleep", "00:03", 455), ("choi", "nonwear", "00:00", 157), ("troiano", "nonwear", "00:00", 325)],
)
def test_the_printed_periods_are_actilifes_defaults(actigraph, name, column, first, total):
    table = pd.read_csv(io.BytesIO(scores_csv(actigraph, name)[0]), index_col="timestamp")
    assert table.columns.tolist() == [column]
    assert (table[column].idxmax(), table[column].sum()) == (f"2012-06-28T{first}:00", total)
