"""CircaCP over a whole recording: on every worn stretch, and then on the nights that gaps cut or strand.

The authors analyse the longest stretch alone. Its change points stay theirs; the rest is our extension.
"""

from dataclasses import dataclass

import numpy as np

from sleepqc.clock import DAY, HOUR, Span, length_text
from sleepqc.detectors.circacp import CIRCACP, CircaCPSettings, Fit, circacp
from sleepqc.detectors.cosinor import fit_cosinor
from sleepqc.detectors.gamma import ChangeSearch
from sleepqc.detectors.interface import Detection, Detector, DetectorInput, Flag, Proposal, Skipped
from sleepqc.detectors.nights import NOT_WORN, bounds_at_gaps, worn_part
from sleepqc.errors import NotApplicableError
from sleepqc.minutes import Minutes, runs
from sleepqc.recording import FloatArray


@dataclass(frozen=True)
class GapSettings:
    min_rhythm_min: int = 1440  # worn minutes for a cosinor that can guide a lone night
    min_rough_worn_min: int = 90  # of a rough night, for it to be searched
    max_activity_ratio: float = 0.5  # of a lone night's mean to the recording's; the search has no test of its own
    clearance_s: int = 2 * HOUR  # between a lone rough night and any episode already found


GAPS = GapSettings()
UNSEARCHED = Flag("unsearched_edge", "One edge is only a rough estimate: there is too little data beyond it to search.")
NEAR_GAP = Flag("near_gap", "The worn data around this night is short or broken, so the night was searched on its own.")


def detect(inputs: DetectorInput, settings: CircaCPSettings) -> Detection:
    counts = inputs.counts
    fits, skipped = [], []
    for stretch in inputs.stretches:
        try:
            fits.append(circacp(stretch, settings))
        except NotApplicableError as error:
            skipped.append(Skipped(stretch.span, str(error)))

    proposals = [proposal for fit in fits for proposal in _uncut_nights(fit, counts)]
    proposals += _lone_nights(counts, [proposal.span for proposal in proposals], fits, settings)
    proposals.sort(key=lambda proposal: proposal.span)
    reason = "" if proposals else _why_none(skipped, fits)
    return Detection(tuple(proposals), reason, fits=tuple(fits), skipped=tuple(skipped))


DETECTOR = Detector("CircaCP", "About two days of activity", CIRCACP, detect, "CircaCP (Chen & Sun 2024)")


def _uncut_nights(fit: Fit, counts: Minutes) -> list[Proposal]:
    """The fit's episodes, but for those that run into a gap: the night may go on beyond it."""
    at_gap = bounds_at_gaps([fit.span], counts)
    unsearched = {point.time for point in fit.points if not point.searched}
    proposals = []
    for sleep in fit.sleep():
        edges = {sleep.start, sleep.end}
        if not edges & at_gap and (worn := worn_part(sleep, counts)):
            proposals.append(Proposal(worn, (UNSEARCHED,) if edges & unsearched else ()))
    return proposals


def _lone_nights(counts: Minutes, found: list[Span], fits: list[Fit], settings: CircaCPSettings) -> list[Proposal]:
    """The nights found by searching each rough night of the whole recording that no stretch accounts for."""
    worn = counts.values[~np.isnan(counts.values)]
    if len(worn) < GAPS.min_rhythm_min or np.ptp(worn) == 0:
        return []
    quiet_below = GAPS.max_activity_ratio * worn.mean()
    taken = counts.mask(found)
    inside_fit = counts.mask(fit.span.widened(-DAY // 2) for fit in fits if fit.span.seconds > DAY)
    proposals = []
    for first, end in runs(fit_cosinor(counts).rough_sleep(counts, settings.night_fraction)):
        rough = Span(counts.time(first), counts.time(end))
        if (
            inside_fit[first:end].all()
            or taken[counts.indices(rough.widened(GAPS.clearance_s))].any()
            or np.count_nonzero(~np.isnan(counts.values[first:end])) < GAPS.min_rough_worn_min
        ):
            continue
        sleep = _search_night(counts, rough, settings.edge_penalty)
        if sleep and not taken[counts.indices(sleep)].any() and counts.within(sleep).mean() < quiet_below:
            taken[counts.indices(sleep)] = True
            proposals.append(Proposal(sleep, (NEAR_GAP,)))
    return proposals


def _search_night(counts: Minutes, rough: Span, penalty: float) -> Span | None:
    """The sleep that CircaCP's two searches find in the worn minutes of the 24 hours around one rough night."""
    day = counts.within(Span(rough.midpoint - DAY // 2, rough.midpoint + DAY // 2))
    worn = np.flatnonzero(~np.isnan(day.values))
    y = day.values[worn]
    rough_first, rough_end = np.searchsorted(worn, [day.index(rough.start), day.index(rough.end)]).tolist()
    onset = _directed_change(y[:rough_end], penalty, falling=True) or 0
    offset = onset + (_directed_change(y[onset:], penalty, falling=False) or len(y) - onset)
    if offset <= rough_first:
        return None
    return worn_part(Span(day.time(worn[onset]), day.time(worn[offset - 1] + 1)), counts)


def _directed_change(y: FloatArray, penalty: float, falling: bool) -> int | None:
    """The change point, unless activity moves the wrong way there: then the edge lies beyond the worn data."""
    k = ChangeSearch(y, penalty).change_point(0, len(y))
    return k if k and (y[:k].mean() > y[k:].mean()) == falling else None


def _why_none(skipped: list[Skipped], fits: list[Fit]) -> str:
    if fits:
        return "The watch was off the wrist for most of every night."
    if not skipped:
        return NOT_WORN
    longest = max(skipped, key=lambda stretch: stretch.span.seconds)
    length = length_text(longest.span.seconds)
    return f"CircaCP cannot run on the longest worn stretch ({length}), because {longest.reason}."
