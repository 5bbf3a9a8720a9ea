"""The methods paragraph names whichever detector and scorer were used."""

from dataclasses import dataclass

import numpy as np
import pytest

from sleepqc.analysis import analyser, method
from sleepqc.analysis.method import SCORING, Method, Scoring
from sleepqc.detectors import DETECTORS
from sleepqc.detectors.interface import Detection, Detector, Proposal
from sleepqc.detectors.settings import adjustable
from sleepqc.scorers import SCORERS
from sleepqc.scorers.interface import Scorer, Scores
from sleepqc.scorers.panesar import PANESAR
from sleepqc.study.study import Study
from tests.builders import WEEK, export_bytes, recording, series, span, write
from tests.raw_data import simulated_raw


@dataclass(frozen=True)
class NoSettings:
    pass


@pytest.fixture
def paragraph(tmp_path, monkeypatch):
    def written(detector=None, scorer="device", raw=False):
        source = recording(end="8 12:00")
        write(tmp_path / "P01.csv", series(np.repeat(source.activity / 2, 2), 30) if scorer in PANESAR else source)
        if raw:
            monkeypatch.setattr(analyser, "read", lambda *_: simulated_raw(WEEK[:1], "4 20:00", "5 10:00"))
        study = Study(tmp_path)
        chosen = Method.checked(detector, {SCORING: {"scorer": scorer}})
        study.set_method(chosen, "RA", study.entries["P01"], whole_study=True)
        return export_bytes(study, "methods").decode()

    return written


@pytest.mark.parametrize("name", SCORERS)
def test_every_scorer_is_cited_with_its_settings(paragraph, name):
    assert f"sleep or wake by {SCORERS[name].citation} with " in paragraph(scorer=name, raw=name == "vanhees")


@pytest.mark.parametrize("name", DETECTORS)
def test_every_detector_is_cited(paragraph, name):
    assert f"proposed by {DETECTORS[name].citation}." in paragraph(name, raw=DETECTORS[name].raw_only)


def test_a_new_scorer_and_a_new_detector_are_cited(paragraph, monkeypatch):
    def score(source, _):
        return Scores(source.start, source.epoch_s, np.where(source.activity < 50, 1.0, 0.0), "Low counts")

    def detect(*_):
        return Detection(tuple(Proposal(span(*night)) for night in WEEK[:4]))

    monkeypatch.setitem(SCORERS, "low", Scorer("Threshold", score, "low counts (Roe 2025)"))
    monkeypatch.setitem(adjustable(Scoring)["scorer"].choices, "low", "Threshold")
    monkeypatch.setitem(DETECTORS, "fixed", Detector("Fixed", "nothing", NoSettings(), detect, "the clock (Doe 2026)"))
    monkeypatch.setitem(method.DEFAULTS, "fixed", NoSettings())
    text = paragraph("fixed", "low")
    assert "proposed by the clock (Doe 2026)." in text
    assert "sleep or wake by low counts (Roe 2025)." in text


def test_a_scorer_that_does_not_suit_the_recording_gives_way_to_the_devices_own(paragraph):
    assert f"sleep or wake by {SCORERS['cole-kripke'].citation} with " in paragraph(scorer="vanhees")
