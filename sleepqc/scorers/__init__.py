"""Sleep or wake for each epoch. A new scorer is one module and one line in `SCORERS`."""

import math
from dataclasses import replace

from sleepqc.errors import SleepQCError
from sleepqc.recording import Recording
from sleepqc.scorers import actiware, cole_kripke, kripke2010, sadeh, ucsd, vanhees
from sleepqc.scorers.collapse import collapsed
from sleepqc.scorers.counts import Scale, scale_of
from sleepqc.scorers.interface import ANGLE, AngleSettings, ScorerOptions, Scores
from sleepqc.scorers.panesar import PANESAR

SCORERS = {
    "cole-kripke": cole_kripke.SCORER,
    "sadeh": sadeh.SCORER,
    "ucsd": ucsd.SCORER,
    "kripke2010": kripke2010.SCORER,
    "actiware": actiware.SCORER,
    "vanhees": vanhees.SCORER,
    **PANESAR,
}
USUAL_SCORERS = [name for name in SCORERS if name not in PANESAR]  # those that are compared without being named
MIN_DIVISOR, MAX_DIVISOR = 0.001, 100_000
MAX_THRESHOLD = 10_000


def default_scorer(recording: Recording) -> str:
    if recording.raw:
        return "vanhees"
    return "actiware" if scale_of(recording) is Scale.ACTIWATCH else "cole-kripke"


def score(
    recording: Recording,
    name: str,
    *,
    rescore: bool = False,
    threshold: float | str | None = None,
    divisor: float | None = None,
    angle: AngleSettings | None = None,
    minutes_from: int | None = None,
) -> Scores:
    """The named scorer's scores. Raises NotApplicableError if it does not suit, SleepQCError for a wrong option.

    With `minutes_from`, scores of 30 s are collapsed to minutes that are in step with that time, before any rescoring.
    """
    if name not in SCORERS:
        raise SleepQCError(f"There is no scorer called {name}. Choose from: {', '.join(SCORERS)}.")
    scorer = SCORERS[name]
    if threshold is not None and not scorer.takes_threshold:
        raise SleepQCError(f"A wake threshold applies only to actiware, not to {name}.")
    if divisor is not None and not scorer.takes_divisor:
        raise SleepQCError(f"A divisor applies only to counts, which {name} does not use.")
    scores = scorer.score(
        recording, ScorerOptions(_checked_threshold(threshold), checked_divisor(divisor), angle or ANGLE)
    )
    if minutes_from is not None:
        scores = collapsed(scores, minutes_from)
    if not rescore:
        return scores
    # Webster's rules work on labels, and so leave no index.
    asleep = scorer.rescore(scores.asleep, scores.epoch_s)
    return replace(scores, asleep=asleep, description=f"{scores.description}, rescored", index=None)


def checked_divisor(divisor: float | None) -> float | None:
    if divisor is not None and not MIN_DIVISOR <= divisor <= MAX_DIVISOR:
        raise SleepQCError(f"The divisor must be a number from {MIN_DIVISOR:g} to {MAX_DIVISOR}.")
    return divisor


def _checked_threshold(given: float | str | None) -> float | str | None:
    if given is None:
        return None
    text = str(given).strip().lower()
    if text in (actiware.AUTOMATIC, "automatic"):
        return actiware.AUTOMATIC
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not 0 <= number <= MAX_THRESHOLD:
        raise SleepQCError(
            f"The wake threshold must be auto or a number from 0 to {MAX_THRESHOLD}, usually 20, 40 or 80."
        )
    return number
