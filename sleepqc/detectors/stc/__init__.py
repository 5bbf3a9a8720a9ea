"""The sigmoid-cosine method with gamma change points (Chen et al. 2019).

The paper asks for five days without a gap; this does not.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np

from sleepqc.clock import DAY, HOUR, MINUTE, Span, duration_text
from sleepqc.detectors.cosinor import rough_edges
from sleepqc.detectors.gamma import ChangeSearch
from sleepqc.detectors.interface import Detection, Detector, DetectorInput, Flag, Proposal
from sleepqc.detectors.nights import NOT_WORN, bounds_at_gaps, joined, longest_of_each_day, worn_part
from sleepqc.detectors.stc.curve import fit_sigmoid_cosine
from sleepqc.detectors.stc.fits import RScore, StretchFit, main_fit, r_text, to_intermediates, variance_ratio
from sleepqc.detectors.stc.settings import STC, STCSettings
from sleepqc.errors import NotApplicableError
from sleepqc.minutes import Minutes, runs
from sleepqc.recording import BoolArray, FloatArray

AT_GAP = Flag("near_gap", "A gap in the worn data cuts this night, so an edge may be wrong or lie inside the gap.")


def detect(inputs: DetectorInput, settings: STCSettings) -> Detection:
    """The method's nights. A stretch too short for a curve of its own is guided by that of all the worn minutes."""
    counts = inputs.counts
    _check(counts, settings)
    pooled = cache(lambda: fit_sigmoid_cosine(counts))
    fits, pieces = [], []
    for stretch in inputs.stretches:
        y = stretch.values
        if np.ptp(y) == 0:
            continue
        curve = fit_sigmoid_cosine(stretch) if stretch.span.seconds >= settings.own_curve_days * DAY else pooled()
        rough = curve.rough_sleep(stretch, settings.night_fraction)
        asleep = refined_sleep(y, rough, settings)
        pieces += [Span(stretch.time(first), stretch.time(end)) for first, end in runs(asleep)]
        if asleep.any() and not asleep.all():
            r = RScore(variance_ratio(y, rough), variance_ratio(y, asleep), settings.min_r)
            fits.append(StretchFit(stretch.span, curve, r))

    found = {proposal.span: proposal for proposal in _episodes(pieces, inputs, settings)}
    nights, _ = longest_of_each_day(found, inputs.days)
    main = main_fit(fits)
    return Detection(
        proposals=tuple(found[night] for night in nights),
        reason="" if nights else "The sigmoid cosine finds no night in which the watch was worn and mostly still.",
        flags=(_low_r(main.r),) if main and not main.r.passes else (),
        intermediates=to_intermediates(fits),
    )


DETECTOR = Detector(
    "Sigmoid cosine", "A day and a half of activity", STC, detect, "the sigmoid-cosine method (Chen et al. 2019)"
)


def _check(counts: Minutes, settings: STCSettings) -> None:
    worn = counts.values[~np.isnan(counts.values)]
    if not len(worn) and len(counts.values):
        raise NotApplicableError(NOT_WORN)
    if len(worn) * MINUTE < settings.min_worn_h * HOUR:
        raise NotApplicableError(
            f"The recording is too short for the sigmoid cosine: it needs {settings.min_worn_h} h of wear, "
            f"and has {duration_text(len(worn) * MINUTE)}."
        )
    if np.ptp(worn) == 0:
        raise NotApplicableError("The activity never changes, so there is no daily rhythm to fit.")


def _episodes(pieces: list[Span], inputs: DetectorInput, settings: STCSettings) -> Iterator[Proposal]:
    """The episodes of sleep, where sleep on both sides of a short gap is one.

    The search never asks which way the activity changes, so it can call a day a night. An episode must therefore
    be quieter than the recording as a whole, and much quieter if a gap cuts it.
    """
    counts = inputs.counts
    gaps = [Span(a.span.end, b.span.start) for a, b in pairwise(inputs.stretches)]
    starts, ends = {piece.start for piece in pieces}, {piece.end for piece in pieces}
    slept = [
        gap for gap in gaps if gap.start in ends and gap.end in starts and gap.seconds <= settings.max_gap_h * HOUR
    ]
    at_gap = bounds_at_gaps((stretch.span for stretch in inputs.stretches), counts)
    usual = counts.mean()
    for sleep in joined([*pieces, *slept], closer_than_s=1):
        if not (worn := worn_part(sleep, counts)):
            continue
        activity = counts.within(worn).mean()
        if not {sleep.start, sleep.end} & at_gap:
            if activity < usual:
                yield Proposal(worn)
        elif activity < settings.max_activity_ratio * usual and worn.seconds >= settings.min_cut_night_min * MINUTE:
            yield Proposal(worn, (AT_GAP,))


def _low_r(r: RScore) -> Flag:
    return Flag(
        "low_r",
        f"The sigmoid cosine's nights separate rest from activity poorly: R is {r_text(r.detected)}, against "
        f"{r_text(r.rough)} before their edges were refined. It should reach {r.limit:g}.",
    )


def refined_sleep(counts: FloatArray, rough: BoolArray, settings: STCSettings = STC) -> BoolArray:
    """Moves each rough edge to the gamma change point between the point before it and the next rough edge.

    The paper runs PELT with a penalty that it does not give, and keeps one point; this takes the best single split.
    """
    guides = rough_edges(rough, settings.end_margin_min)
    if not guides:
        return np.full(len(counts), rough[len(counts) // 2])
    search, points = ChangeSearch(counts, edge_penalty=0, offset=settings.count_offset), [0]
    for guide, end in zip(guides, [*guides[1:], len(counts)], strict=True):
        found = search.change_point(points[-1], end)
        points.append(points[-1] + found if found else guide)
    states = (np.arange(len(points)) % 2 == 1) == rough[guides[0]]
    return np.repeat(states, np.diff([*points, len(counts)]))
