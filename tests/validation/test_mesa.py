"""Simulated files in the layout of NSRR's MESA Sleep, and Panesar et al.'s comparison on them."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

from sleepqc.cli import main
from sleepqc.errors import FileError, SleepQCError
from sleepqc.scorers.panesar import PANESAR
from sleepqc.study.study import Study
from sleepqc.validation.methods.run import validate
from sleepqc.validation.references.choices import source_of, study_choices
from sleepqc.validation.references.nsrr import read_stages
from sleepqc.validation.rows import having
from tests import panesar
from tests.builders import export_bytes, recording, write
from tests.mesa import OVERLAP, annotations, event, write_person


def compared(folder, source, scorers=("philips-40",)):
    return validate(Study(folder), source, [], scorers)


@pytest.mark.parametrize("collapse", [False, True])
def test_the_command_reproduces_the_papers_comparison(tmp_path, collapse):
    people = [write_person(tmp_path, mesaid, first) for mesaid, first in ((1, 121), (27, 300))]
    words = ["validate", tmp_path, "--reference", tmp_path / "psg", "--scorer", "panesar", "--detector", "tudor-locke"]
    run = CliRunner().invoke(main, [*map(str, words), "--json", *["--collapse"] * collapse], catch_exceptions=False)
    summary = json.loads(run.stdout)
    assert summary["problems"] == []
    assert having(summary["anova"], family="rescored scorers", metric="accuracy", methods=7, n=2)
    for name, rescore in (("kripke2010-printed", False), ("cole-kripke-30", True), ("philips-20", True)):
        pairs = []
        for counts, stages, first in people:
            truth = [stage > 0 for stage in stages]
            if collapse:
                truth = [one and other for one, other in zip(truth[::2], truth[1::2], strict=False)]
                called = panesar.labels(name, counts, rescore, first % 2)[first // 2 :]
            else:
                called = panesar.labels(name, counts, rescore)[first:]
            pairs += zip(called, truth, strict=False)
        (row,) = having(summary["epoch_summary"], method=name + "-rescored" * rescore)
        cells = [row[cell] for cell in ("true_sleep", "false_sleep", "false_wake", "true_wake")]
        assert cells == [pairs.count((called, true)) for called in (True, False) for true in (True, False)]


def test_the_page_finds_the_xml_and_a_file_that_starts_at_a_later_line_is_still_aligned(tmp_path):
    write_person(tmp_path, 1, 300, first_line=2881)
    study = Study(tmp_path)
    assert (list(study.entries), study_choices(study)["hypnograms"].amount) == (["mesa-sleep-0001"], "1 file")
    result = validate(study, source_of(study, "hypnograms"), [])
    assert next(result.epochs[0].rows())["timestamp"] == "1900-01-12T00:30:00"
    assert "actiware" in result.methods
    assert not PANESAR.keys() & result.methods.keys()


def test_a_studys_scorer_may_be_a_printed_one_and_a_comparison_says_whom_it_does_not_suit(tmp_path):
    write_person(tmp_path, 1, 120)
    write(tmp_path / "P01.csv", recording(end="6 12:00"))
    (tmp_path / "P01.hypnogram.csv").write_text("timestamp,stage\n2024-03-05 23:00:00,W\n2024-03-05 23:00:30,N1\n")
    (tmp_path / "sleepqc.toml").write_text('[scoring]\nscorer = "sadeh-30"\nrescore = true\n')
    assert b"Sadeh (30 s), 30 s epochs, Actiwatch counts, rescored" in export_bytes(Study(tmp_path), "recordings")
    (problem,) = compared(tmp_path, tmp_path, ["sadeh-30"]).problems
    assert problem.startswith("P01: Sadeh (30 s) needs epochs of 30 s, or shorter ones that add up to 30 s")
    assert not any("30 s" in why for why in compared(tmp_path, tmp_path / "P01.hypnogram.csv", None).left_out)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (None, "needs MESA's overlap file"),
        ("2,121,23:00:00,23:00:00", "has no row for mesaid “1”"),
        ("1,9999,23:00:00,23:00:00", "names line “9999”, which mesa-sleep-0001.csv lacks"),
        ("1,121,21:00:00,21:00:00", "has line 121 at “21:00:00”, but mesa-sleep-0001.csv has it at “23:00:00”"),
        ("1,121,23:00:00,23:00:00\n1,123,23:01:00,23:01:00", "gives several lines for mesaid 1"),
    ],
)
def test_a_start_in_doubt_is_refused_with_the_cause(tmp_path, rows, message):
    write_person(tmp_path, 1, 120)
    (tmp_path / OVERLAP).unlink()
    if rows:
        (tmp_path / OVERLAP).write_text(f"mesaid,line,linetime,starttime_psg\n{rows}\n")
    with pytest.raises(SleepQCError, match=f"mesa-sleep-0001-nsrr.xml: .*{message}"):
        compared(tmp_path, tmp_path / "psg" / "mesa-sleep-0001-nsrr.xml")


def test_runs_of_stages_become_epochs_and_other_events_are_ignored(tmp_path):
    others = event("Hypopnea|Hypopnea", 41.3, 12.2, "Respiratory|Respiratory") + event("Unsure|Unsure", 300, 30)
    late = event("Movement|6", 210, 30) + event("Unscored|9", 180, 30) + event("REM sleep|5", 270, 30)
    (path := tmp_path / "a.xml").write_text(annotations([0, 0, 1, 2, 3, 4], others + late))
    epoch_s, asleep = read_stages(path)
    assert epoch_s == 30
    np.testing.assert_array_equal(asleep, [0, 0, 1, 1, 1, 1, np.nan, 0, np.nan, 1, np.nan])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (annotations([0, 2])[:-30], "damaged or cut off"),
        (annotations([0, 2]).replace("<PSG", '<!DOCTYPE a [<!ENTITY b "c">]><PSG'), "has a DOCTYPE"),
        (annotations([0, 2]).replace("PSGAnnotation", "CMPStudyConfig"), "not a PSGAnnotation"),
        (annotations([0, 2]).replace(">30</Epoch", ">0</Epoch"), "EpochLength"),
        (annotations([]), "No epoch has a stage"),
        (annotations([0], event("Dozing|7", 30, 30)), "“Dozing.7” is not a known stage"),
        (annotations([0, 0], event("REM sleep|5", 30, 30)), "Two stages cover second 30"),
        *((annotations([0], event("Wake|0", *times)), "fit the epochs") for times in ((45, 30), (30, 1e12), ("", 30))),
    ],
    ids=range(10),
)
def test_doubtful_annotations_are_refused_with_the_cause(tmp_path, text, message):
    (path := tmp_path / "a.xml").write_text(text)
    with pytest.raises(FileError, match=f"a.xml: .*{message}"):
        read_stages(path)
