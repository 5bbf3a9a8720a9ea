import csv
import re
from datetime import datetime

import pandas as pd
import pytest

from sleepqc.clock import Span, clock_text, from_datetime
from sleepqc.readers import read
from tests.readers.vendors.device_files import TABLES, agd

EXPORTS = {
    "eng": "test_sample_rpx_eng.csv",
    "fr": "test_sample_rpx_fr.csv",
    "ger_no_light": "test_sample_rpx_ger_no_light.csv",
}
STATISTICS_ROW = re.compile(r'^"?[A-Z]{4,}"?,"?\d.*\n', re.MULTILINE)


def clocks(intervals):
    kinds = intervals.rest, intervals.sleep, intervals.excluded
    return [[f"{clock_text(span.start)}-{clock_text(span.end)}" for span in kind] for kind in kinds]


def within(data, pairs):
    spans = (Span(max(from_datetime(start), data.start), min(from_datetime(end), data.end)) for start, end in pairs)
    return tuple(span for span in spans if span.seconds > 0)


@pytest.mark.parametrize("name", EXPORTS)
def test_actiware_intervals_equal_the_reference(shared, name):
    recording = read(shared / "formats/philips_actiware" / EXPORTS[name])
    table = pd.read_csv(shared / f"reference/vendor/actiware_{name}.intervals.csv", parse_dates=["start", "end"])
    for kind in ("rest", "sleep"):
        rows = table[table.kind == kind]
        assert len(rows) >= 6
        assert getattr(recording.intervals, kind) == within(recording.span, zip(rows.start, rows.end, strict=True))


def test_the_insomnia_studys_intervals_equal_a_plain_reading_of_its_statistics(shared):
    total = 0
    for path in sorted(shared.glob("studies/insomnia_actiwatch/*.csv"))[::4]:
        recording = read(path)
        rows = list(csv.reader(STATISTICS_ROW.findall(path.read_text(encoding="utf-8-sig"))))
        for kind in ("rest", "sleep", "excluded"):
            pairs = [
                [datetime.strptime(f"{row[i]} {row[i + 1]}", "%d/%m/%Y %I:%M:%S %p") for i in (2, 4)]
                for row in rows
                if row[0] == kind.upper() and row[2] != "NaN"
            ]
            assert getattr(recording.intervals, kind) == within(recording.span, pairs), path
            total += len(pairs)
    assert total > 150


def test_intervals_beyond_a_trimmed_dutch_export_are_left_out(shared):
    intervals = read(shared / "formats/philips_actiware/Actiwatch.csv").intervals
    assert clocks(intervals) == [[], [], ["06:00-09:19"]]
    assert intervals.excluded[0].seconds == 797 * 15


@pytest.mark.parametrize("name", [*EXPORTS.values(), "Actiwatch.csv"])
def test_without_statistics_the_interval_status_gives_the_same(shared, load, name):
    path = shared / "formats/philips_actiware" / name
    bare, removed = STATISTICS_ROW.subn("", path.read_text(encoding="utf-8-sig"))
    assert removed
    assert load(bare).intervals == read(path).intervals


def test_actiware_intervals_move_with_the_epochs_at_a_clock_change(load, ticks):
    times = ticks("2024-03-31 00:00", 60) + ticks("2024-03-31 02:00", 60)
    report = (
        "Actiware Export File (Version 05.00)\nREST,1,31/03/2024,00:30:00,31/03/2024,02:30:00\nDate,Time,Activity\n"
    )
    recording = load(report + "".join(f"{time:%d/%m/%Y,%H:%M:%S},5\n" for time in times))
    assert clocks(recording.intervals) == [["00:30-01:30"], [], []]


def test_mesa_intervals_come_from_its_status_column(load):
    assert clocks(load(TABLES["MESA CSV"]).intervals) == [["23:59-00:02"], ["00:00-00:02"], []]


def test_agd_sleep_begins_after_the_latency_and_non_wear_is_excluded(load):
    intervals = load(agd()).intervals
    assert (intervals.software, clocks(intervals)) == ("ActiLife", [["23:59-00:02"], ["00:00-00:02"], ["23:58-23:59"]])


def test_a_file_without_intervals_has_none(load):
    assert load(agd("DROP TABLE sleep; DELETE FROM wtvBouts;")).intervals is None
