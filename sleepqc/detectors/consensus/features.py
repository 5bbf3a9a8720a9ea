"""What the model sees of each minute at which a sleep might begin or end. None of it is a time of day."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sleepqc.clock import MINUTE, Span
from sleepqc.detectors.consensus.rest import allowed_spans
from sleepqc.detectors.consensus.settings import ConsensusSettings
from sleepqc.detectors.nights import best_overlaps, median_shift_s
from sleepqc.minutes import Minutes
from sleepqc.recording import BoolArray, FloatArray, IntArray

CONSULTED = ("circacp", "dpsleep", "tudor-locke")
WINDOWS_MIN = (2, 5, 15, 40, 100)
LONGEST_RUN_MIN = 120
_RUN_FEATURE = np.log1p(np.arange(LONGEST_RUN_MIN + 1)) / 3  # by the run's length
CALM_MIN, CALM_BELOW = 5, 0.3  # the stillness on one side of a sharp edge
ACTIVITY_CHANNELS, LIGHT_CHANNELS = ("stir", "movement", "effort"), ("lit", "brightness")


def feature_names(light: bool) -> list[str]:
    """The features' names, in the order of the columns of `Candidates.features`."""
    timing = ["time", "earlier than usual", "later than usual", "shorter", "longer", "odd length"]
    names = [*timing, *(f"far from {source}" for source in ("the rest", *CONSULTED))]
    windows = [f"{minutes} min {side}" for side in ("before", "after") for minutes in WINDOWS_MIN]
    for channel in ACTIVITY_CHANNELS + LIGHT_CHANNELS * light:
        names += [f"{channel}, {part}" for part in (*windows, "total", "time since", "time until")]
    return names


@dataclass(frozen=True, eq=False)
class Candidates:
    """The minutes at which one edge of one night might lie, with their features."""

    times: IntArray  # a minute apart
    possible: BoolArray  # sleep neither begins nor ends off the wrist
    sharp: BoolArray  # movement plainly stops here, or starts
    restful: BoolArray  # there is some rest on the side of sleep
    features: FloatArray  # a row for each time
    usual: int | None  # when this edge falls on the nights around, if there are enough of them
    cut_at: int | None  # where the data end, if the rest runs on to there
    others: IntArray  # this edge by each consulted detector


class Channels:
    """Series between 0 and 1. Unworn time is filled in as rest within a rest episode, and otherwise as waking."""

    def __init__(self, series: Sequence[FloatArray], resting: BoolArray) -> None:
        self._pad = max(WINDOWS_MIN)
        self._totals = np.zeros((len(series), len(resting) + 2 * self._pad + 1))
        self._runs = np.empty((len(series), 2, len(resting) + 2 * self._pad), np.uint8)
        for values, total, runs in zip(series, self._totals, self._runs, strict=True):
            known = ~np.isnan(values)
            waking = float(values[known & ~resting].mean()) if (known & ~resting).any() else 1.0
            beyond = np.full(self._pad, waking)
            filled = np.concatenate([beyond, np.where(known, values, np.where(resting, 0, waking)), beyond])
            np.cumsum(filled, out=total[1:])
            runs[:] = _minutes_since_and_until(filled >= 1)

    def features(self, first: int, end: int) -> FloatArray:
        """A row for each feature of each series, and a column for each of the minutes [first, end)."""
        first, end = first + self._pad, end + self._pad
        here = self._totals[:, first:end]
        rows = np.empty((len(here), 2 * len(WINDOWS_MIN) + 3, end - first))
        for i, window in enumerate(WINDOWS_MIN):
            means = (self._totals[:, first : end + window] - self._totals[:, first - window : end]) / window
            rows[:, i], rows[:, len(WINDOWS_MIN) + i] = means[:, :-window], means[:, window:]
        rows[:, -3], rows[:, -2:] = (here - here[:, :1]) / 60, _RUN_FEATURE.take(self._runs[:, :, first:end])
        return rows.reshape(-1, end - first)


def _minutes_since_and_until(full: BoolArray) -> tuple[IntArray, IntArray]:
    """The minutes from each minute's start back to the last full one and on to the next, up to LONGEST_RUN_MIN."""
    at = np.arange(len(full))
    places = np.concatenate([[-LONGEST_RUN_MIN], np.flatnonzero(full), [len(full) + LONGEST_RUN_MIN]])
    passed: IntArray = np.cumsum(full) - full
    return np.minimum(at - 1 - places[passed], LONGEST_RUN_MIN), np.minimum(places[passed + 1] - at, LONGEST_RUN_MIN)


def light_above_floor(light: FloatArray, resting: BoolArray, settings: ConsensusSettings) -> FloatArray | None:
    """The light above the sensor's floor. None unless rest is darker: it may be covered, or the sleep by day."""
    known = ~np.isnan(light)
    if not ((known & resting).any() and (known & ~resting).any()):
        return None
    above = np.maximum(light - np.percentile(light[known], settings.floor_percentile), 0)
    lit = above > settings.lit_lux
    return above if lit[known & ~resting].mean() - lit[known & resting].mean() >= settings.min_light_contrast else None


def channels_of(
    activity: FloatArray, light: FloatArray | None, resting: BoolArray, settings: ConsensusSettings
) -> Channels:
    series = [np.minimum(activity / share, 1) for share in (settings.stir, settings.movement, settings.effort)]
    if light is not None:
        brightness = np.log1p(np.minimum(light, settings.bright_lux)) / np.log1p(settings.bright_lux)
        series += [np.where(np.isnan(light), np.nan, light > settings.lit_lux), brightness]
    return Channels(series, resting)


def edge_candidates(
    activity: Minutes,
    channels: Channels,
    rests: list[Span],
    proposed: Mapping[str, Sequence[Span]],
    settings: ConsensusSettings,
) -> Iterator[tuple[Candidates, Candidates]]:
    """The candidates for the onset and the offset of each rest. `activity` starts on a clock minute."""
    worn = np.concatenate([[False], ~np.isnan(activity.values), [False]])
    reach_s, whole = settings.reach_min * MINUTE, activity.span.widened(-settings.cut_off_min * MINUTE)
    movement = np.minimum(activity.values / settings.movement, 1)
    stops, starts = _sharp_edges(movement)
    side = settings.report_rest_min
    restful = _window_means(np.pad(np.nan_to_num(movement), side), side) < settings.report_movement
    matched = [best_overlaps(rests, proposed.get(name, ())) for name in CONSULTED]

    def candidates(i: int, allowed: Span, is_onset: bool) -> Candidates:
        def edge(span: Span) -> int:
            return span.start if is_onset else span.end

        rest = rests[i]
        half = Span(allowed.start, rest.midpoint - MINUTE) if is_onset else Span(rest.midpoint + MINUTE, allowed.end)
        first, last = max(half.start, edge(rest) - reach_s), min(half.end, edge(rest) + reach_s)
        minutes = np.arange(activity.index(first), activity.index(last) + 1)
        times = activity.start + MINUTE * minutes
        around = rests[max(i - settings.usual_nights, 0) : i] + rests[i + 1 : i + 1 + settings.usual_nights]
        usual = _usual(edge(rest), [edge(other) for other in around if whole.holds(edge(other))])
        late_h = (times - usual) / 3600 if usual is not None else 0 * times
        excess = (np.abs((rest.end if is_onset else rest.start) - times) / MINUTE - settings.usual_sleep_min) / 120
        timing = [(times - edge(rest)) / 3600, np.log1p(np.maximum(-late_h, 0)), np.log1p(np.maximum(late_h, 0))]
        timing += [np.maximum(-excess, 0), np.maximum(excess, 0), np.log1p(excess**2)]
        others = np.array([edge(spans[i] or rest) for spans in matched])
        timing += [np.log1p(np.abs(times - other) / (15 * MINUTE)) for other in (edge(rest), *others)]
        features = np.concatenate([timing, channels.features(minutes[0], minutes[-1] + 1)]).T
        possible = worn[minutes + is_onset]
        cut_at = None if whole.holds(edge(rest)) else int(times[possible][0 if is_onset else -1])
        sharp = (stops if is_onset else starts)[minutes]
        return Candidates(times, possible, sharp, restful[minutes + side * is_onset], features, usual, cut_at, others)

    for i, allowed in enumerate(allowed_spans(rests, activity.span)):
        yield candidates(i, allowed, is_onset=True), candidates(i, allowed, is_onset=False)


def _sharp_edges(movement: FloatArray) -> tuple[BoolArray, BoolArray]:
    """Whether full movement stops, and whether it starts, at each bound between minutes, both ends included."""
    padded = np.pad(np.nan_to_num(movement, nan=1), CALM_MIN, constant_values=1)
    calm = _window_means(padded, CALM_MIN) < CALM_BELOW
    before, after = padded[CALM_MIN - 1 : -CALM_MIN] == 1, padded[CALM_MIN : 1 - CALM_MIN] == 1
    return before & ~after & calm[CALM_MIN:], calm[:-CALM_MIN] & ~before & after


def _window_means(values: FloatArray, width: int) -> FloatArray:
    return np.correlate(values, np.ones(width)) / width


def _usual(time: int, on_other_days: Sequence[int]) -> int | None:
    if len(on_other_days) < 2:
        return None
    return time + median_shift_s(other - time for other in on_other_days)
