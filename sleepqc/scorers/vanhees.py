"""The angle rule for raw acceleration (van Hees et al. 2015)."""

import numpy as np

from sleepqc.clock import MINUTE
from sleepqc.errors import NotApplicableError
from sleepqc.recording import ANGLE_EPOCH_S, FloatArray, Recording
from sleepqc.scorers.interface import ANGLE, AngleSettings, Cutoff, Scorer, ScorerOptions, Scores


def angle_rule(angle: FloatArray, settings: AngleSettings = ANGLE) -> FloatArray:
    """The label of each epoch of the arm's angle: 1 asleep, 0 awake or NaN."""
    return np.where(np.isnan(angle), np.nan, _margin_s(angle, settings) > 0)


def _margin_s(angle: FloatArray, settings: AngleSettings) -> FloatArray:
    """How much longer each epoch's posture is held than sleep needs. A gap or an end of the data ends a posture."""
    same_posture = np.abs(np.diff(angle, prepend=np.nan)) <= settings.change_deg
    posture = np.cumsum(~same_posture)
    return np.asarray(np.bincount(posture)[posture] * ANGLE_EPOCH_S - settings.still_min * MINUTE, dtype=np.float64)


def _score(recording: Recording, options: ScorerOptions) -> Scores:
    if not recording.raw:
        raise NotApplicableError("The angle rule needs raw acceleration, and this file holds activity counts.")
    limits = options.angle
    description = (
        f"Angle rule, {ANGLE_EPOCH_S} s epochs, no step over {limits.change_deg:g}° for {limits.still_min:g} min"
    )
    angle = recording.raw.angle
    asleep, held_s = angle_rule(angle, limits), _margin_s(angle, limits)
    return Scores(recording.start, ANGLE_EPOCH_S, asleep, description, held_s, Cutoff(">", 0))


SCORER = Scorer("Angle rule (van Hees)", _score, "the arm-angle rule (van Hees et al. 2015)", takes_divisor=False)
