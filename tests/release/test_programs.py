"""Programs that were written against release 0.1.0 keep working: shell scripts, and Python from its manual."""

import json

import click
import pandas as pd
import pytest

import sleepqc
from sleepqc.cli import main

REQUIRED = {"sleepqc score": {"--scorer"}, "sleepqc validate": {"--reference"}}


def test_every_command_keeps_its_arguments_and_options_and_asks_for_no_more(release):
    released = json.loads((release / "commands.json").read_bytes())
    assert len(released) == 19
    for name, old in released.items():
        command = main
        for word in name.split()[1:]:
            command = command.commands[word]
        context = click.Context(command)
        options = {flag: each for each in command.get_params(context) for flag in each.opts if flag.startswith("-")}
        takes_value = {flag: not options[flag].is_flag for flag in old["options"] if flag in options}
        assert takes_value == {flag: value is not None for flag, value in old["options"].items()}, name
        assert {flag for flag, each in options.items() if each.required} <= REQUIRED.get(name, set()), name
        arguments = " ".join(command.collect_usage_pieces(context)).split()[1:]
        assert arguments[: len(old["arguments"])] == old["arguments"], name
        assert all(added.startswith("[") for added in arguments[len(old["arguments"]) :]), name


def test_a_program_that_reads_a_studys_tables(folder):
    study = sleepqc.open_study(str(folder), state=folder / ".sleepqc")
    assert isinstance(study, sleepqc.Study)

    nights = study.nights()
    night = nights[(nights["participant"] == "P1161") & (nights["night"] == "2017-03-22")].iloc[0]
    assert night["onset"] == pd.Timestamp("2017-03-22T22:52+11:00")
    assert (str(night["onset"].tz), night["duration_min"], night["status"]) == ("Europe/Berlin", 461.0, "edited")
    assert (nights["duration_min"].dtype, nights["valid"].dtype) == (float, "boolean")
    assert "excluded" not in set(nights[nights["valid"]]["status"])
    assert len(study.nights(reviewed_only=True).query("status != 'excluded'")) == 20

    assert study.recordings().set_index("participant").loc["P1161", ["nights"]].to_dict() == {"nights": 7.0}
    assert len(study.recordings(reviewed_only=True)) == 4
    assert {"sleep", "nap", "in_bed"} <= set(study.episodes()["kind"])
    assert "auto" not in set(study.episodes(reviewed_only=True)["status"])
    assert len(study.history()) == 151
    assert study.epochs("P1161_actiware").equals(study.epochs(recording="P1161_actiware.csv.gz"))
    assert "sleep" in study.epochs("P1161_actiware")["episode"].value_counts()
    assert any("adjudicate" in line for line in study.warnings())


def test_a_program_that_reads_one_file_and_detects_its_nights(folder):
    recording = sleepqc.read(path=folder / "221_acttrust.txt.gz")
    assert isinstance(recording, sleepqc.Recording)
    assert (recording.format, recording.device, recording.epoch_s) == ("Condor txt", "ActTrust2", 60)
    assert (recording.path.name, recording.dated, type(recording.notices)) == ("221_acttrust.txt.gz", True, list)
    epochs = recording.epochs()
    assert {"activity", "light", "temperature", "marker"} <= set(epochs)
    assert (epochs.index.name, epochs.index.tz) == ("timestamp", None)

    found = sleepqc.detect(recording, "circacp", settings={"edge_penalty": 50}, markers=False, timezone="Europe/London")
    assert str(found["onset"].dt.tz) == "Europe/London"
    assert 6 < (found["offset"] - found["onset"]).median() / pd.Timedelta(hours=1) < 10
    assert len(sleepqc.detect(recording=str(recording.path), detector=None)) == len(found)
    with pytest.raises(sleepqc.SleepQCError, match=r"221_acttrust\.txt\.gz: WACSAW needs raw acceleration"):
        sleepqc.detect(recording, "wacsaw")
