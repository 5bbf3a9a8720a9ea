"""Which detector proposes the nights, which scorer marks the epochs, and with what settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from sleepqc.detectors import DETECTORS
from sleepqc.detectors.settings import SettingValue, adjustable, adjusted, setting
from sleepqc.errors import SleepQCError
from sleepqc.recording import Recording
from sleepqc.scorers import SCORERS, default_scorer, score
from sleepqc.scorers.actiware import without_gap_edges
from sleepqc.scorers.interface import ANGLE, AngleSettings, Scores

SCORING = "scoring"
THRESHOLDS = {"file": "The file's own, else 40", "20": "20", "40": "40", "80": "80", "auto": "Automatic"}


@dataclass(frozen=True)
class Scoring:
    scorer: str = setting(
        "device", "Scorer", choices={"device": "The device's usual one", **{k: v.label for k, v in SCORERS.items()}}
    )
    threshold: str = setting("file", "Actiware's wake threshold", choices=THRESHOLDS)
    angle_deg: float = setting(ANGLE.change_deg, "Angle rule: a change of posture exceeds (degrees)", 1, 45)
    still_min: float = setting(ANGLE.still_min, "Angle rule: sleep is stillness for over (min)", 1, 60)
    rescore: bool = setting(False, "Webster's rescoring")

    def scorer_for(self, recording: Recording) -> str:
        return default_scorer(recording) if self.scorer == "device" else self.scorer

    def apply(self, recording: Recording) -> Scores:
        """The recording's scores at these settings. Raises NotApplicableError if the scorer does not suit it."""
        name = self.scorer_for(recording)
        threshold = self.threshold if SCORERS[name].takes_threshold and self.threshold != "file" else None
        angle = AngleSettings(self.angle_deg, self.still_min)
        scores = score(recording, name, rescore=self.rescore, threshold=threshold, angle=angle)
        return without_gap_edges(scores) if name == "actiware" else scores


DEFAULTS: dict[str, Any] = {**{name: detector.defaults for name, detector in DETECTORS.items()}, SCORING: Scoring()}


@dataclass(frozen=True)
class Method:
    """A choice of detector and settings. It is logged, so a setting's name must stay readable in later releases."""

    detector: str | None = None  # None leaves the choice to sleepqc
    changed: dict[str, dict[str, SettingValue]] = field(default_factory=dict)  # settings that are not at their default

    @classmethod
    def checked(cls, detector: str | None, values: Mapping[str, Mapping[str, object]]) -> "Method":
        """The method that a user gave, with `values` by detector or `SCORING`, and then by setting."""
        if detector is not None and detector not in DETECTORS:
            raise SleepQCError(f"There is no detector called {detector}. Choose from: {', '.join(DETECTORS)}.")
        changed = {}
        for group, given in sorted(values.items()):
            chosen = vars(adjusted(DEFAULTS[group], given))
            known = adjustable(DEFAULTS[group])
            if different := {name: chosen[name] for name in known if chosen[name] != known[name].default}:
                changed[group] = different
        return cls(detector, changed)

    def settings(self, group: str) -> Any:
        return adjusted(DEFAULTS[group], self.changed.get(group, {}))
