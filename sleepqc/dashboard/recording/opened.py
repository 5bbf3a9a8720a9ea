"""An analysed recording, with all that its page and tabs draw from."""

from dataclasses import dataclass

from dash.exceptions import PreventUpdate

from sleepqc.analysis.result import Analysis
from sleepqc.analysis.signals import Signals
from sleepqc.detectors.interface import Intermediates
from sleepqc.review.nights import Night
from sleepqc.review.review import Review
from sleepqc.study.study import Study


@dataclass(frozen=True)
class OpenRecording:
    study: Study
    review: Review
    analysis: Analysis
    signals: Signals
    night: Night | None  # the selected one, if the caller named it

    def intermediates(self, detector: str) -> Intermediates:
        """A detector's intermediate arrays; empty if it did not apply, and `analysis.results` then says why."""
        return self.study.intermediates(self.review, detector)


def open_if_ready(study: Study, name: str, night_date: str = "", analyse: bool = False) -> OpenRecording | None:
    if not (entry := study.entries.get(name)):
        return None
    review = study.review(entry, analyse=analyse)
    signals = study.signals(review)
    if not (review.analysis and signals):
        return None
    night = next((night for night in review.nights if night.date.isoformat() == night_date), None)
    return OpenRecording(study, review, review.analysis, signals, night)


def open_recording(study: Study, name: str) -> OpenRecording:
    """The recording of a page that is already shown. If its file has since gone, the callback does nothing."""
    if not (opened := open_if_ready(study, name, analyse=True)):
        raise PreventUpdate
    return opened
