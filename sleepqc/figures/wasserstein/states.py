"""How the Wasserstein plots name and colour the state that WACSAW gives a segment."""

from dataclasses import dataclass

import numpy as np

from sleepqc.detectors.wacsaw.steps import Classified, Segmentation
from sleepqc.figures import style
from sleepqc.recording import IntArray

PICKED = style.PRESS


@dataclass(frozen=True)
class State:
    name: str
    colour: str
    fill: str  # lighter, and opaque
    dash: str = "solid"

    def tint(self, opacity: float) -> str:
        red, green, blue = bytes.fromhex(self.colour[1:])
        return f"rgba({red},{green},{blue},{opacity})"


SLEEP = State("Sleep", style.ACCENT, "#8d9bd8")
WAKE = State("Wake", "#c98a0c", "#e6c47c", dash="dot")
UNSCORED = State("Not scored", style.MUTED, "#a3abba")


def by_state(steps: Segmentation) -> dict[State, IntArray]:
    """The numbers of the segments in each state."""
    if isinstance(steps, Classified) and steps.scorable:
        return {SLEEP: np.flatnonzero(steps.asleep), WAKE: np.flatnonzero(~steps.asleep)}
    return {UNSCORED: np.arange(len(steps.segments))}


def state_of(steps: Segmentation, segment: int) -> State:
    return next(state for state, segments in by_state(steps).items() if segment in segments)
