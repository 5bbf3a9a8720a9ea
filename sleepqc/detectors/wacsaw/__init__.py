"""WACSAW: sleep and wake from the Wasserstein distance between distributions of movement.

`method.py` has its steps. Here are the mask before it, and nights and naps after it. The paper defines neither.
"""

import numpy as np

from sleepqc.clock import MINUTE, Span, duration_text
from sleepqc.detectors.interface import Detection, Detector, DetectorInput, Proposal
from sleepqc.detectors.nights import NOT_WORN, joined, longest_of_each_day, worn_part
from sleepqc.detectors.wacsaw.method import wacsaw
from sleepqc.detectors.wacsaw.settings import WACSAW, WacsawSettings
from sleepqc.detectors.wacsaw.steps import Classified
from sleepqc.errors import NotApplicableError
from sleepqc.minutes import Minutes
from sleepqc.recording import FloatArray


def detect(inputs: DetectorInput, settings: WacsawSettings) -> Detection:
    raw, counts = inputs.recording.raw, inputs.counts
    if raw is None:
        raise NotApplicableError("WACSAW needs raw acceleration, not epochs.")
    steps, flags = wacsaw(counts.start, _worn_seconds(raw.second_means, counts), settings)
    if reason := _why_not_scorable(steps, settings):
        return Detection(reason=reason, flags=flags, intermediates=steps.to_arrays())
    nights, naps = longest_of_each_day(_episodes(steps, counts, settings), inputs.days)
    return Detection(
        proposals=tuple(map(Proposal, nights)),
        reason="" if nights else f"WACSAW found no sleep that lasts {settings.min_episode_min} min.",
        naps=tuple(naps),
        flags=flags,
        intermediates=steps.to_arrays(),
    )


DETECTOR = Detector("WACSAW", "Raw acceleration", WACSAW, detect, "WACSAW (Vandegriffe et al. 2025)", raw_only=True)


def _worn_seconds(second_means: FloatArray, counts: Minutes) -> FloatArray:
    """The means with NaN where not worn: a watch on a table is stiller than any sleeper, and would pass for one."""
    worn = np.repeat(~np.isnan(counts.values), MINUTE)[: len(second_means)]
    return np.where(worn[:, None], second_means[: len(worn)], np.nan)


def _why_not_scorable(steps: Classified, settings: WacsawSettings) -> str:
    worn_s = int(steps.seconds.sum())
    if not np.nan_to_num(steps.values).any():
        return NOT_WORN
    if worn_s < settings.min_worn_s:
        needed = duration_text(settings.min_worn_s)
        return f"The worn time ({duration_text(worn_s)}) is too short: WACSAW needs {needed}."
    if not steps.scorable:
        return (
            f"Not scorable: no segment is still enough to show WACSAW what sleep looks like. The lowest energy is "
            f"{steps.energy.min():.3g} rad and the limit is {steps.sleep_energy:g}; a noisy sensor can cause this."
        )
    return ""


def _episodes(steps: Classified, counts: Minutes, settings: WacsawSettings) -> list[Span]:
    """The episodes of sleep. Only worn time keeps two apart, since the unworn may be very still sleep."""
    join_s = settings.join_min * MINUTE
    bridged: list[Span] = []
    for sleep in joined(map(steps.span_of, np.flatnonzero(steps.asleep).tolist()), join_s):
        if bridged:
            between = steps.values[bridged[-1].end - steps.start : sleep.start - steps.start]
            not_worn_s = np.count_nonzero(np.isnan(between))
            if len(between) - not_worn_s < join_s and not_worn_s <= settings.max_bridged_s:
                sleep = Span(bridged.pop().start, sleep.end)
        bridged.append(sleep)
    worn = (worn_part(sleep, counts) for sleep in bridged)
    return [sleep for sleep in worn if sleep and sleep.seconds >= settings.min_episode_min * MINUTE]
