"""What a tab is asked to show: a recording, its selected night, and how far its plots are zoomed."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from dash import Input
from dash.exceptions import PreventUpdate

from sleepqc.clock import Span, from_datetime
from sleepqc.dashboard.recording.opened import OpenRecording, open_recording
from sleepqc.review.nights import Night
from sleepqc.study.study import Study

SHOWN_NIGHT = Input("shown-night", "data")
Shown = dict[str, Any]  # see `show` in assets/recording/tabs/shown.mjs


@dataclass(frozen=True)
class OpenTab(OpenRecording):
    night: Night  # as it counts, so excluded if its recording is
    zooms: dict[str, Span]  # by the plot's ID

    @property
    def nights(self) -> list[Night]:
        return self.review.final_nights

    @property
    def editable(self) -> bool:
        return not (self.review.signed_off or self.review.mark("excluded"))


def open_tab(study: Study, shown: Shown) -> OpenTab:
    opened = open_recording(study, shown["recording"])
    night = next((each for each in opened.review.final_nights if each.date.isoformat() == shown["night"]), None)
    if not night:
        raise PreventUpdate
    zooms = {plot: span_of(edges) for plot, edges in shown["zooms"].items()}
    return OpenTab(study, opened.review, opened.analysis, opened.signals, night, zooms)


def span_of(edges: list[str]) -> Span:
    """The span of a time axis's range, as plotly writes it."""
    return Span(*sorted(from_datetime(datetime.fromisoformat(edge)) for edge in edges))
