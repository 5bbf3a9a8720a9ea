"""From rough rests to nights with a confidence."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import expit

from sleepqc.clock import MINUTE, Span, duration_text, nearest_minute
from sleepqc.detectors.consensus.belief import Belief, doubt_terms
from sleepqc.detectors.consensus.features import Candidates, channels_of, edge_candidates, light_above_floor
from sleepqc.detectors.consensus.model import Model, shipped_model
from sleepqc.detectors.consensus.rest import main_rests, relative_activity, rest_episodes
from sleepqc.detectors.consensus.settings import CONSENSUS, ConsensusSettings
from sleepqc.detectors.interface import Appraisal, Detection, Detector, Evidence, Flag, Proposal
from sleepqc.detectors.nights import NOT_WORN
from sleepqc.errors import NotApplicableError
from sleepqc.minutes import Minutes, mean_by_minute
from sleepqc.recording import IntArray

Edges = tuple[Belief, Belief]


@dataclass(frozen=True, eq=False)
class Rough:
    episodes: list[Span]
    rests: list[Span]  # those that are a day's main one
    uses_light: bool
    candidates: Iterator[tuple[Candidates, Candidates]]  # for each rest; made one at a time, as years would be large


def rough_nights(evidence: Evidence, settings: ConsensusSettings) -> Rough:
    worn_min = np.count_nonzero(~np.isnan(evidence.counts.values))
    if not worn_min:
        raise NotApplicableError(NOT_WORN)
    if worn_min < settings.min_worn_min:
        worn, needed = (duration_text(int(minutes) * MINUTE) for minutes in (worn_min, settings.min_worn_min))
        raise NotApplicableError(f"The watch was worn for only {worn}. Finding a night takes {needed} or more.")
    activity = Minutes(nearest_minute(evidence.counts.start), relative_activity(evidence.counts.values, settings))
    episodes = rest_episodes(activity, settings)
    rests = main_rests(episodes, activity, evidence.days, settings)
    resting, light = activity.mask(rests), None
    if settings.use_light and evidence.recording.light is not None:
        lux = mean_by_minute(evidence.recording.light, evidence.recording.epoch_s)
        light = light_above_floor(np.where(np.isnan(activity.values), np.nan, lux), resting, settings)
    channels = channels_of(activity.values, light, resting, settings)
    candidates = edge_candidates(activity, channels, rests, evidence.proposed, settings)
    return Rough(episodes, rests, light is not None, candidates)


def beliefs(rough: Rough, evidence: Evidence, settings: ConsensusSettings, model: Model) -> list[Edges]:
    weights = model.edges[rough.uses_light]
    nights = [(Belief.of(on, weights[:, 0]), Belief.of(off, weights[:, 1])) for on, off in rough.candidates]
    unaided = np.array([(onset.estimate(), offset.estimate()) for onset, offset in nights]).reshape(-1, 2)
    sources = []
    if settings.use_presses:
        presses = evidence.recording.presses
        sources.append((presses, presses, _trust(presses, unaided.ravel(), settings), settings.press_spread_min))
    if settings.use_diary:
        onsets, offsets = evidence.diary_onsets, evidence.diary_offsets
        trust = _trust(np.concatenate([onsets, offsets]), unaided.ravel(), settings)
        sources.append((onsets, offsets, trust, settings.diary_spread_min))
    for onsets, offsets, trust, spread_min in sources:
        weight = settings.report_weight**trust - 1
        nights = [(on.given(onsets, weight, spread_min), off.given(offsets, weight, spread_min)) for on, off in nights]
    return nights


def detect(evidence: Evidence, settings: ConsensusSettings, model: Model | None = None) -> Detection:
    model = model or shipped_model()
    rough = rough_nights(evidence, settings)
    nights = beliefs(rough, evidence, settings, model)
    sleeps = [Span(onset.estimate(), offset.estimate()) for onset, offset in nights]
    asleep = evidence.counts.mask([*sleeps, *rough.rests])
    naps = [episode for episode in rough.episodes if not asleep[evidence.counts.indices(episode)].any()]
    long_naps = {
        evidence.days.name(nap.midpoint): nap for nap in naps if nap.seconds >= settings.second_sleep_min * MINUTE
    }
    proposals = [Proposal(sleep, _second_sleep(long_naps.get(evidence.days.name(sleep.midpoint)))) for sleep in sleeps]
    reason = (
        "" if sleeps else f"No rest lasts {duration_text(settings.min_sleep_min * MINUTE)} or more in a recorded day."
    )
    return Detection(
        tuple(proposals), reason, tuple(naps), appraise=partial(_appraise, sleeps, nights, settings, model)
    )


DETECTOR = Detector("Consensus", "One night or more of activity", CONSENSUS, detect)


def _trust(reports: IntArray, edges: IntArray, settings: ConsensusSettings) -> float:
    """The share of this wearer's reports that lie near an edge, drawn towards a half. Some press for other reasons."""
    edges = np.concatenate([[-np.inf], edges, [np.inf]]).astype(float)
    after = np.searchsorted(edges, reports)
    near = np.minimum(reports - edges[after - 1], edges[after] - reports) <= settings.report_near_min * MINUTE
    return float((near.sum() + 1) / (len(reports) + 2))


def _second_sleep(nap: Span | None) -> tuple[Flag, ...]:
    return (
        (Flag("second_sleep", "There is another long rest in this day, from {} to {}.", (nap.start, nap.end)),)
        if nap
        else ()
    )


def _appraise(
    own: Sequence[Span], nights: Sequence[Edges], settings: ConsensusSettings, model: Model, sleep: Span
) -> Appraisal:
    """Of any detector's sleep, by the beliefs about the night that it overlaps most."""
    first = max(bisect_left(own, sleep) - 1, 0)
    best = max(range(first, min(first + 3, len(own))), key=lambda i: own[i].overlap(sleep), default=None)
    if best is None or not own[best].overlap(sleep):
        return Appraisal(0.0)
    onset, offset = nights[best]
    confidence = round(float(expit(-doubt_terms(sleep, onset, offset) @ model.doubt)), 3)
    return Appraisal(confidence, onset.alternative(sleep.start, settings), offset.alternative(sleep.end, settings))
