"""The angle rule for raw acceleration (van Hees et al. 2015)."""

import numpy as np

from sleepqc.clock import MINUTE
from sleepqc.errors import NotApplicableError
from sleepqc.recording import ANGLE_EPOCH_S, FloatArray, Recording
from sleepqc.scorers.interface import ANGLE, AngleSettings, Options, Scorer, Scores


def angle_rule(angle: FloatArray, settings: AngleSettings = ANGLE) -> FloatArray:
    """1, 0 or NaN for each epoch of the arm's angle. A gap or an end of the data ends a posture, as a change does."""
    same_posture = np.abs(np.diff(angle, prepend=np.nan)) <= settings.change_deg
    posture = np.cumsum(~same_posture)
    held_s = np.bincount(posture)[posture] * ANGLE_EPOCH_S
    return np.where(np.isnan(angle), np.nan, held_s > settings.still_min * MINUTE)


def _score(recording: Recording, options: Options) -> Scores:
    if not recording.raw:
        raise NotApplicableError("The angle rule needs raw acceleration, and this file holds activity counts.")
    limits = options.angle
    description = (
        f"Angle rule, {ANGLE_EPOCH_S} s epochs, no step over {limits.change_deg:g}° for {limits.still_min:g} min"
    )
    return Scores(recording.start, ANGLE_EPOCH_S, angle_rule(recording.raw.angle, limits), description)


SCORER = Scorer("Angle rule (van Hees)", _score, takes_divisor=False)
