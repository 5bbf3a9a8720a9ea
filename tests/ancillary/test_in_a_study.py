from contextlib import suppress

import pytest
from plotly.io.json import to_json_plotly

from sleepqc.dashboard.recording.tabs import maps, trends
from sleepqc.dashboard.recording.tabs.shown import open_tab
from sleepqc.dashboard.study.column_picker import is_table
from sleepqc.disk.cache import Cache
from sleepqc.errors import SleepQCError
from sleepqc.exports import FORMATS
from sleepqc.figures.lanes import lanes
from sleepqc.figures.strips import strips
from sleepqc.review.render_key import render_key
from sleepqc.study.study import Study
from tests.builders import decide, export_bytes, exported, march, recording, span, write

HERE = "42.360123,-71.058912"


@pytest.fixture
def study(tmp_path):
    write(tmp_path / "P01.csv", recording(end="7 12:00"))
    return Study(tmp_path)


def add(study, name, *lines):
    (study.root / name).write_text("\n".join([*lines, ""]))
    study.refresh()
    return study.review(study.entries["P01"], analyse=True)


def test_phone_variables_are_unknown_unless_the_phone_covered_the_whole_sleep(study):
    before = render_key(study.review(study.entries["P01"], analyse=True))
    times = ["04 21:00", "04 21:05", "05 02:00", "05 02:02", "05 02:04", "05 02:05", "05 04:00", "05 04:00"]
    times += ["05 18:00", "05 18:01", "06 09:00", "06 09:01", "06 23:50", "06 23:55"]
    rows = [f"P01,2024-03-{time},{'lock' if i % 2 else 'unlock'}" for i, time in enumerate(times)]
    first = render_key(add(study, "log.csv", "participant,time,event", *rows))
    assert [(row["phone_min"], row["phone_bouts"]) for row in exported(study)] == [("6", "2"), ("0", "0"), ("", "")]
    assert (
        len({before, first, render_key(add(study, "log.csv", "participant,time,event", *rows[2:], "P9,1,lock"))}) == 3
    )
    assert (list(study.entries), study.ancillary_files, study.other_files) == (["P01"], ["log.csv"], [])
    assert study.warnings()[0].startswith("log.csv, line 14: Left out.")
    assert study.depends_on(study.root / "log.csv")


def test_no_coordinate_reaches_the_cache_a_page_or_a_message(study, monkeypatch):
    cached, keep = [], Cache.set
    monkeypatch.setattr(Cache, "set", lambda *args, **how: cached.append(repr(args[1:])) or keep(*args, **how))
    add(study, "a.csv", "id,date,lat,lon,mood", f"P01,2024-03-05,{HERE},3", f"P01,2024-03-06,{HERE},2", f"{HERE},3")
    add(study, "b.csv", "id,time,event,latitude,longitude", f"P01,2024-03-05 01:00,lock,{HERE}", f"P01,{HERE}")
    add(study, "track.csv", "timestamp,latitude,longitude", *(f"2024-03-05 12:0{i}:00,{HERE}" for i in range(9)))
    stays = [f"P01,2024-03-04 18:00,2024-03-05 08:00,{place},{HERE}" for place in ("Home", f'"{HERE}"')]
    review = add(study, "c.csv", "id,start,end,place,lat,lng", *stays)
    assert (list(study.entries), study.other_files) == (["P01"], ["track.csv"])
    opened = open_tab(study, {"recording": "P01", "night": "2024-03-04", "zooms": {}})
    drawn = lanes(review, review.nights[0], review.analysis, review.analysis.span, True)
    assert [bar["text"] for bar in drawn[-1]["bars"]] == ["Home", "Unnamed"]
    assert review.daily_values == {"mood": {march(5): 3, march(6): 2}}
    assert len(study.warnings()) == 3
    double = maps._double_plot(opened, strips(review), maps.ACTIVITY)
    seen = to_json_plotly([cached, drawn, study.warnings(), maps.layout(opened), trends.layout(opened), double])
    assert "a.csv" in "".join(cached)
    assert "360123" not in seen
    assert "058912" not in seen


def test_a_recording_with_coordinates_is_read_but_its_columns_are_not_offered(study):
    add(study, "P02.csv", "timestamp,activity,lat,lon", *(f"2024-03-05 12:0{i}:00,5,{HERE}" for i in range(9)))
    assert [is_table(entry) for entry in study.entries.values()] == [True, False]


def test_no_export_is_taken_for_an_ancillary_table(study):
    decide(study, "P01", "adopt", march(5), seen=span("5 22:00", "6 07:00"))
    for number, name in enumerate(FORMATS):
        (study.root / f"out{number}.csv").write_bytes(export_bytes(study, name))
        with suppress(SleepQCError):  # some have no such form
            (study.root / f"out{number}b.csv").write_bytes(export_bytes(study, name, deidentified=True))
    study.refresh()
    assert study.ancillary_files == []
