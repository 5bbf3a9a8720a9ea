"""Rough rest episodes, from activity alone and with no use of the clock."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from sleepqc.clock import DAY, MINUTE, Days, Span, nearest_minute
from sleepqc.detectors.consensus.settings import ConsensusSettings
from sleepqc.detectors.nights import best_overlaps, longest_of_each_day, worn_part
from sleepqc.errors import NotApplicableError
from sleepqc.minutes import Minutes
from sleepqc.recording import FloatArray


def relative_activity(counts: FloatArray, settings: ConsensusSettings) -> FloatArray:
    """Activity from 0 at the sensor's floor to 1 at this person's brisk level, so that no device's scale matters."""
    above = np.maximum(counts - np.nanpercentile(counts, settings.floor_percentile), 0)
    if not (above > 0).any():
        raise NotApplicableError("The activity hardly ever changes, so sleep cannot be told from wake.")
    usual, peak = np.percentile(above[above > 0], [settings.level_percentile, settings.peak_percentile])
    return np.asarray(above / max(usual, settings.peak_share * peak))


def best_segments(scores: FloatArray, cost: float) -> list[tuple[int, int]]:
    """The [first, end) segments whose scores have the greatest sum, when each segment costs `cost`.

    They run from a trough of the cumulative score to a peak more than `cost` above it, and end where it falls that far.
    """
    turns = [0, *np.flatnonzero(np.diff(scores > 0, prepend=False, append=False)).tolist()]
    total = dict(zip(turns, np.concatenate([[0], np.cumsum(scores)])[turns].tolist(), strict=True))
    segments: list[tuple[int, int]] = []
    low = high = 0
    for i in turns:
        rising = total[high] - total[low] > cost
        if rising and total[high] - total[i] > cost:
            segments.append((low, high))
            low = high = i
        elif not rising and total[i] <= total[low]:
            low = high = i
        elif total[i] > total[high]:
            high = i
    return [*segments, (low, high)] if total[high] - total[low] > cost else segments


def rest_episodes(activity: Minutes, settings: ConsensusSettings) -> list[Span]:
    """The rests in relative activity, which is NaN where the watch was not worn."""
    moving = np.minimum(activity.values / settings.movement, 1)
    scores = np.nan_to_num(1 - (1 + settings.movement_cost) * moving, nan=-settings.unworn_cost)
    spans = (Span(activity.time(i), activity.time(j)) for i, j in best_segments(scores, settings.episode_cost))
    episodes: list[Span] = []
    for rest in filter(None, (worn_part(span, activity) for span in spans)):
        if episodes and _one_broken_night(episodes[-1], rest, settings):
            rest = Span(episodes.pop().start, rest.end)
        episodes.append(rest)
    return episodes


def _one_broken_night(first: Span, second: Span, settings: ConsensusSettings) -> bool:
    longer_s = max(first.seconds, second.seconds)
    return second.start - first.end <= settings.waking_min * MINUTE and longer_s < settings.broken_night_min * MINUTE


def activity_and_rests(counts: Minutes, settings: ConsensusSettings) -> tuple[Minutes, list[Span]]:
    """Relative activity on clock minutes, and its rests. A restless sleeper or a noisy sensor needs a laxer scale."""
    relative = relative_activity(counts.values, settings)
    worn_days = np.count_nonzero(~np.isnan(relative)) * MINUTE // DAY
    tried = []
    for scale in settings.restless_scales:
        activity = Minutes(nearest_minute(counts.start), relative / scale)
        episodes = rest_episodes(activity, settings)
        if 2 * sum(rest.seconds >= settings.sure_sleep_min * MINUTE for rest in episodes) >= worn_days:
            return activity, episodes
        tried.append((activity, episodes))
    return tried[0]


def main_rests(episodes: list[Span], activity: Minutes, days: Days, settings: ConsensusSettings) -> list[Span]:
    """Each day's longest rest, unless it is too short, or likely a nap in a day whose night was not recorded."""

    def is_main(rest: Span) -> bool:
        minutes = rest.seconds // MINUTE
        day = days.span(days.name(rest.midpoint))
        worn_min = np.count_nonzero(~np.isnan(activity.within(day).values))
        cut_off = rest.overlap(activity.span.widened(-settings.cut_off_min * MINUTE)) < rest.seconds
        return minutes >= settings.min_sleep_min and bool(
            minutes >= settings.sure_sleep_min or cut_off or worn_min * MINUTE >= settings.min_day_worn * day.seconds
        )

    return list(filter(is_main, longest_of_each_day(episodes, days)[0]))


def with_agreed_rests(
    rests: list[Span], proposed: Iterable[Sequence[Span]], activity: Minutes, days: Days, settings: ConsensusSettings
) -> list[Span]:
    """The rests, and in a day without one, a long and fairly quiet time that several other detectors call sleep."""
    first, *others = [spans for spans in proposed if spans] or [()]
    if not others:
        return rests
    taken, resting = {days.name(rest.midpoint) for rest in rests}, activity.mask(rests)
    quiet_below = settings.agreed_activity * activity.mean()
    found = []
    for own, *matched in zip(first, *(best_overlaps(first, spans) for spans in others), strict=True):
        if not any(matched):
            continue
        spans = [own, *filter(None, matched)]
        agreed = Span(max(span.start for span in spans), min(span.end for span in spans))
        if (
            agreed.seconds >= settings.sure_sleep_min * MINUTE
            and (day := days.name(agreed.midpoint)) not in taken
            and not resting[activity.indices(agreed.widened(MINUTE))].any()
            and (rest := worn_part(agreed, activity))
            and activity.within(rest).mean() < quiet_below
        ):
            taken.add(day)
            found.append(rest)
    return sorted([*rests, *found])


def allowed_spans(rests: list[Span], data: Span) -> list[Span]:
    """The time that each rest may grow into, without meeting its neighbour."""
    cuts = [(before.end + after.start) // 2 for before, after in pairwise(rests)]
    return [Span(start, end) for start, end in pairwise([data.start, *cuts, data.end])] if rests else []
