"""The study's choice of epoch scorer, with that scorer's settings."""

from dataclasses import dataclass

from sleepqc.detectors.settings import setting
from sleepqc.recording import Recording
from sleepqc.scorers import SCORERS, default_scorer, score
from sleepqc.scorers.actiware import without_gap_edges
from sleepqc.scorers.interface import ANGLE, AngleSettings, Scores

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

    def apply(self, recording: Recording, minutes_from: int | None = None) -> Scores:
        """The recording's scores at these settings. Raises NotApplicableError if the scorer does not suit it."""
        name = self.scorer_for(recording)
        threshold = self.threshold if SCORERS[name].takes_threshold and self.threshold != "file" else None
        angle = AngleSettings(self.angle_deg, self.still_min)
        scores = score(
            recording, name, rescore=self.rescore, threshold=threshold, angle=angle, minutes_from=minutes_from
        )
        return without_gap_edges(scores) if name == "actiware" else scores
