import gzip
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from sleepqc.tables import source
from tests.readers.raw.raw_files import START, actilife_csv, counts, geneactiv_csv, moment, plain_csv
from tests.readers.saved_files import workbook

G = counts(1200) / 256
MEANS = G.reshape(-1, 10, 3).mean(axis=1)
PLAIN = plain_csv(G)


def spelled(pattern, **options):
    return plain_csv(G, lambda time: time.strftime(pattern), **options)


def counted_from(origin, unit):
    return plain_csv(G, lambda time: (time - datetime.fromisoformat(origin)) / unit)


SPELLINGS = {
    "gzip": gzip.compress(PLAIN.encode()),
    "utf-16 with CRLF": PLAIN.replace("\n", "\r\n").encode("utf-16"),
    "workbook": workbook([["Cover sheet"]], [line.split(",") for line in PLAIN.splitlines()]),
    "line break in a name": PLAIN.replace("x", '"x\n(g)"'),
    "bare CR": PLAIN.replace("\n", "\r"),
    "decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "title and empty rows": "Wrist, left\n\n" + PLAIN.replace("\n", "\n,,,\n", 5),
    "mg": plain_csv(G * 1000, header="Time,Acc_X (mg),Acc_Y (mg),Acc_Z (mg)"),
    "m/s2": plain_csv(G * 9.80665, header="datetime,ax,ay,az"),
    "day first": spelled("%d/%m/%Y %H:%M:%S.%f"),
    "month first, 12 hours": spelled("%m/%d/%y %I:%M:%S.%f %p"),
    "date and time apart": spelled("%d.%m.%Y,%H:%M:%S.%f", header="date,time,x,y,z"),
    "whole seconds": spelled("%Y-%m-%d %H:%M:%S"),
    "UTC offset": spelled("%Y-%m-%dT%H:%M:%S.%f+02:00"),
    "Unix seconds": counted_from("1970-01-01", timedelta(seconds=1)),
    "Unix milliseconds": counted_from("1970-01-01", timedelta(milliseconds=1)),
    "Excel days": counted_from("1899-12-30", timedelta(days=1)),
    "GENEActiv": geneactiv_csv(G),
    "ActiLife": actilife_csv(G),
    "ActiLife with a note": actilife_csv(G).replace("Accelerometer X", "Left wrist\nAccelerometer X"),
    "ActiLife without heading": actilife_csv(G, ""),
    "ActiLife with its false Z": actilife_csv(G, "", lambda time: f"{time:%Y-%m-%dT%H:%M:%S.%f}Z"),
    "ActiLife with times": actilife_csv(G, "", lambda time: f"{time:%m/%d/%Y %H:%M:%S.%f}"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_samples_in_small_chunks(load, monkeypatch, name):
    monkeypatch.setattr(source, "CHUNK_BYTES", 20_001)
    recording = load(SPELLINGS[name])
    assert (recording.start, recording.rows, recording.raw.rate_hz) == (START, 1200, 10)
    np.testing.assert_allclose(recording.raw.second_means, MEANS, atol=1e-9)
    assert bool(recording.notices) == name.startswith("Unix")
    assert recording.utc_offset_s == {"Unix": 0, "UTC": 7200}.get(name.split()[0])


HEADER, *LINES = PLAIN.splitlines(keepends=True)
DISORDERS = {
    "shuffled": (list(np.random.default_rng(0).permutation(LINES)), 10**6),
    "newest first": (LINES[::-1], 10**6),
    "blocks swapped between chunks": (LINES[:300] + LINES[400:500] + LINES[300:400] + LINES[500:], 20_001),
    "a block pasted twice": (LINES[:500] + LINES[300:], 20_001),
    "every row twice": (sorted(LINES * 2), 20_001),
    "one row twice": (LINES[:10] + LINES[9:], 20_001),
}


@pytest.mark.parametrize("name", DISORDERS)
def test_unsorted_and_repeated_rows_are_repaired_and_reported(load, monkeypatch, name):
    lines, chunk_bytes = DISORDERS[name]
    monkeypatch.setattr(source, "CHUNK_BYTES", chunk_bytes)
    recording = load(HEADER + "".join(lines))
    assert (recording.start, recording.rows, recording.raw.rate_hz) == (START, len(lines), 10)
    np.testing.assert_allclose(recording.raw.second_means, MEANS, atol=1e-9)
    assert ("repeated row" if len(lines) > 1200 else "sorted") in recording.notices[-1]


@pytest.mark.parametrize("text", [PLAIN, spelled("%Y-%m-%d %H:%M:%S")], ids=["fractions", "whole seconds"])
def test_two_series_over_the_same_time_are_not_blended(refusal, text):
    assert "times go back" in refusal(text + text.partition("\n")[2].replace(",0.", ",0.0"))


def test_a_still_device_with_whole_seconds_repeats_no_row(load):
    recording = load(plain_csv(np.tile([0, 0, 1], (1200, 1)), lambda time: f"{time:%Y-%m-%d %H:%M:%S}"))
    assert (recording.raw.rate_hz, recording.notices) == (10, ())


@pytest.mark.parametrize(("utc_start", "verb"), [("2024-10-27 00:59", "repeated"), ("2024-03-31 00:59", "skipped")])
@pytest.mark.parametrize("cut_at_the_change", [True, False])
def test_a_clock_change_loses_and_doubles_no_sample(load, monkeypatch, utc_start, verb, cut_at_the_change):
    start, zone = datetime.fromisoformat(utc_start).replace(tzinfo=UTC), ZoneInfo("Europe/Berlin")
    text = plain_csv(G, lambda time: f"{(start + (time - moment(0))).astimezone(zone):%Y-%m-%d %H:%M:%S.%f}")
    if cut_at_the_change:
        monkeypatch.setattr(source, "CHUNK_BYTES", text.index(":00:00.000000"))
    recording = load(text)
    np.testing.assert_allclose(recording.raw.second_means, MEANS, atol=1e-9)
    assert [verb in notice for notice in recording.notices] == [True]


def test_a_real_hour_without_samples_stays_a_gap(load):
    assert np.isnan(load(PLAIN.replace("05T00:", "05T01:")).activity).sum() == 60


def test_light_temperature_and_presses(load):
    text = PLAIN.replace("\n", ",12,31.5,no\n").replace("12,31.5,no", "lux,temp,button", 1)
    recording = load(text.removesuffix("no\n") + "yes\n")
    assert (recording.light.tolist(), recording.temperature.tolist()) == ([12, 12], [31.5, 31.5])
    assert recording.markers.tolist() == [False, True]


def test_a_rate_whose_times_are_rounded_to_milliseconds(load):
    assert load(plain_csv(G, lambda time: str(time)[:23], rate_hz=85.7)).raw.rate_hz == 85.7


def test_actilifes_zeros_are_missing_and_still_count_as_rows(load):
    recording = load(actilife_csv(np.r_[G[:600], np.zeros((600, 3))]))
    assert (recording.rows, np.isnan(recording.activity).tolist()) == (1200, [False, True])


def test_one_ambiguous_day_needs_the_setting(load, refusal):
    text = plain_csv(G[:100], lambda time: f"{time:%d/%m/%Y %H:%M:%S.%f}")
    assert "could be 4 March or 3 April" in refusal(text)
    assert load(text, "dmy").start == START


def test_a_change_of_utc_offset_leaves_no_gap(load):
    recording = load(
        spelled("%Y-%m-%d %H:%M:%S.%f+01:00")
        .replace("05 00:", "05 01:")
        .replace("+01", "+02")
        .replace("+02", "+01", 600)
    )
    np.testing.assert_allclose(recording.raw.second_means, MEANS, atol=1e-9)
    assert "offset changes" in recording.notices[0]


def test_repairs_name_their_line(load):
    lines = PLAIN.split("\n")
    lines[9], lines[19] = "soon,0,0,1", lines[19].rpartition(",")[0] + ",error"
    assert load("\n".join(lines)[:-30]).notices == (
        "The last line is cut off and was left out. The file may be incomplete.",
        "Left out 1 row without a date and time, first on line 10.",
        "Marked as missing: 1 row without a number for x, y or z, first on line 20.",
    )


def test_an_impossible_value_is_missing(load):
    recording = load(plain_csv(np.r_[G[:-1], [[np.inf, 0, 1e300]]]))
    assert recording.notices == ("Marked as missing: 1 sample above 250 g.",)
    assert np.isfinite(recording.activity).all()


def test_epoch_counts_beside_three_axes_stay_counts(load):
    assert load("time,x,y,z,vm\n2024-03-04 10:00:00,3,0,4,5\n2024-03-04 10:01:00,0,0,7,7\n").activity.tolist() == [5, 7]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("timestamp,x,y,z\n", "no samples"),
        (plain_csv(G * 256), "not gravity"),
        (plain_csv(G - G.mean(axis=0)), "not gravity"),
        (plain_csv(G, rate_hz=1 / 60), "0.0167 Hz"),
        (spelled("%Y-%m-%d %H:%M"), "lost their seconds"),
        (spelled("%M:%S.%f"), "Line 2 has no readable date"),
        (PLAIN.replace(",-", ",minus ", 900), "Many rows lack a number"),
        (PLAIN.replace(".", ","), "more values"),
        (geneactiv_csv(G).replace(",24.5", ",24.5,9,0.1,0.1,0.1,50"), "holds epochs"),
        (actilife_csv(G).replace("3/4/2024", "soon"), "Start Date"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_tables_are_refused_with_their_cause(refusal, text, cause):
    assert cause in refusal(text)
