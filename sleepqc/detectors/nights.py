"""The steps from a method's episodes to proposals and naps, which every method shares."""

import statistics
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate

import numpy as np

from sleepqc.clock import DAY, Days, Span
from sleepqc.minutes import Minutes

MIN_WORN_SHARE = 0.5  # of an episode, or it is a watch on a table rather than sleep
NOT_WORN = "The watch recorded no movement, so it was probably not worn."


def worn_part(sleep: Span, counts: Minutes) -> Span | None:
    """The sleep on clock minutes, without off-wrist time at its ends. None if it is mostly off wrist."""
    part = counts.within(sleep)
    worn = np.flatnonzero(~np.isnan(part.values))
    if not len(worn) or len(worn) < MIN_WORN_SHARE * (worn[-1] - worn[0] + 1):
        return None
    return Span(part.time(worn[0]), part.time(worn[-1] + 1)).on_minutes()


def bounds_at_gaps(stretches: Iterable[Span], counts: Minutes) -> set[int]:
    """The starts and ends of stretches that meet a gap, as opposed to an end of the recording."""
    bounds = (time for stretch in stretches for time in (stretch.start, stretch.end))
    return {time for time in bounds if 0 < counts.index(time) < len(counts.values) - 1}


def joined(spans: Iterable[Span], closer_than_s: int) -> list[Span]:
    """The spans in order, with neighbours less than `closer_than_s` apart made one."""
    result: list[Span] = []
    for span in sorted(spans):
        if result and span.start - result[-1].end < closer_than_s:
            result[-1] = Span(result[-1].start, max(result[-1].end, span.end))
        else:
            result.append(span)
    return result


def best_overlaps(sleeps: Iterable[Span], spans: Sequence[Span]) -> list[Span | None]:
    """The span that overlaps each sleep most, if any does."""
    ordered = sorted(span for span in spans if span.seconds > 0)
    starts, reached = [span.start for span in ordered], list(accumulate((span.end for span in ordered), max))
    return [
        max(ordered[bisect_right(reached, it.start) : bisect_left(starts, it.end)], key=it.overlap, default=None)
        for it in sleeps
    ]


def median_shift_s(differences_s: Iterable[int]) -> int:
    """The median of differences between times on several days, each taken the short way round the clock."""
    return int(statistics.median((seconds + DAY // 2) % DAY - DAY // 2 for seconds in differences_s))


def longest_of_each_day(episodes: Iterable[Span], days: Days) -> tuple[list[Span], list[Span]]:
    """Each day's longest episode, and all the others; both in order. The midpoint decides the day."""
    by_day = defaultdict(list)
    for episode in episodes:
        by_day[days.name(episode.midpoint)].append(episode)
    ranked = [sorted(day, key=lambda episode: -episode.seconds) for day in by_day.values()]
    return sorted(day[0] for day in ranked), sorted(episode for day in ranked for episode in day[1:])
