import gzip
from datetime import datetime, timedelta

import numpy as np
import pytest

from sleepqc.readers import source
from tests.readers.raw_files import START, actilife_csv, counts, geneactiv_csv, plain_csv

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
    "ActiLife with times": actilife_csv(G, "", lambda time: f"{time:%m/%d/%Y %H:%M:%S.%f}"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_samples_in_small_chunks(load, monkeypatch, name):
    monkeypatch.setattr(source, "CHUNK_BYTES", 20_001)
    recording = load(SPELLINGS[name])
    assert (recording.start, recording.rows, recording.raw.rate_hz) == (START, 1200, 10)
    np.testing.assert_allclose(recording.raw.second_means, MEANS, atol=1e-9)
    assert bool(recording.notices) == name.startswith("Unix")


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
    assert load("time,x,y,z,vm\n2024-03-04 10:00,3,0,4,5\n2024-03-04 10:01,0,0,7,7\n").activity.tolist() == [5, 7]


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
