"""CircaCP on one unbroken stretch of counts (Chen & Sun 2024), equal to the authors' MATLAB code.

Positions are 1-based and windows include both ends, as in that code, so that the two can be compared line by line.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sleepqc.clock import Span
from sleepqc.detectors.cosinor import Cosinor, fit_cosinor, rough_edges
from sleepqc.detectors.gamma import ChangeSearch
from sleepqc.detectors.settings import setting
from sleepqc.errors import NotApplicableError
from sleepqc.minutes import Minutes
from sleepqc.recording import BoolArray


@dataclass(frozen=True)
class CircaCPSettings:
    night_fraction: float = setting(0.18, "Expected rest, as a share of the cosinor's range", 0.05, 0.5)
    edge_penalty: float = setting(50.0, "Penalty on change points near a window's ends", 0, 500)
    end_margin_min: int = 60  # rough edges this near an end of the data are dropped
    min_edges: int = 4
    min_search_min: int = 240  # of data beyond the first or last rough edge, or that edge is taken as it is
    min_last_cycle_min: int = 1000


CIRCACP = CircaCPSettings()


@dataclass(frozen=True)
class ChangePoint:
    time: int  # the first minute of the new state
    sleep_onset: bool  # otherwise a wake onset
    searched: bool  # otherwise it is the cosinor's rough edge


@dataclass(frozen=True)
class Fit:
    span: Span
    cosinor: Cosinor  # with short gaps as zeros, as its authors fit it; `Analysis.cosinors` are the ones to report
    points: tuple[ChangePoint, ...]
    night_fraction: float

    def rough_sleep(self, stretch: Minutes) -> BoolArray:
        return self.cosinor.rough_sleep(stretch, self.night_fraction)

    def sleep(self) -> list[Span]:
        """The time labelled asleep, with the nights that the ends of the stretch cut off."""
        bounds = [self.span.start, *(point.time for point in self.points), self.span.end]
        pieces = [Span(start, end) for start, end in pairwise(bounds)]
        return pieces[1::2] if self.points[0].sleep_onset else pieces[::2]


def circacp(counts: Minutes, settings: CircaCPSettings = CIRCACP) -> Fit:
    """Fits the cosinor, then moves each rough edge to the change point between its neighbours, twice over."""
    y = counts.values
    if len(y) < 2 * settings.end_margin_min:
        raise NotApplicableError("it is too short")
    if np.ptp(y) == 0:
        raise NotApplicableError("the activity never changes")
    cosinor = fit_cosinor(counts)
    rough = cosinor.rough_sleep(counts, settings.night_fraction)
    guides = rough_edges(rough, settings.end_margin_min)
    if len(guides) < settings.min_edges:
        raise NotApplicableError("it holds fewer than two whole nights")

    search = ChangeSearch(y, settings.edge_penalty)
    first = _first_point(search, guides, settings)
    if abs(first - guides[1]) < abs(first - guides[0]):
        guides = guides[1:]
    once = _later_points(search, first, guides, settings)
    twice = _later_points(search, _first_point(search, once, settings), once, settings)

    unsearched = {
        0: guides[0] == twice[0] <= settings.min_search_min,
        len(twice) - 1: guides[-1] == once[-1] == twice[-1] and not _can_search_last(len(y), twice, once, settings),
    }
    starts_awake = bool(rough[guides[0]])
    points = [
        ChangePoint(counts.time(position - 1), starts_awake == (i % 2 == 0), not unsearched.get(i))
        for i, position in enumerate(twice)
    ]
    return Fit(counts.span, cosinor, tuple(points), settings.night_fraction)


def _first_point(search: ChangeSearch, guides: list[int], settings: CircaCPSettings) -> int:
    return _between(search, 1, guides[1]) if guides[0] > settings.min_search_min else guides[0]


def _later_points(search: ChangeSearch, first: int, guides: list[int], settings: CircaCPSettings) -> list[int]:
    points = [first]
    for next_guide in guides[2:]:
        points.append(points[-1] + _between(search, points[-1], next_guide))
    points.append(guides[-1])
    if _can_search_last(len(search), points, guides, settings):
        points[-1] = points[-2] + _between(search, points[-2], len(search))
    return points


def _can_search_last(length: int, points: list[int], guides: list[int], settings: CircaCPSettings) -> bool:
    cycle_min, rest_min = guides[-1] - points[-3] + 1, length - guides[-1] + 1
    return cycle_min > settings.min_last_cycle_min and rest_min > settings.min_search_min


def _between(search: ChangeSearch, first: int, last: int) -> int:
    found = search.change_point(first - 1, last)
    if found is None:
        raise NotApplicableError("the activity does not change for most of a day")
    return found
