"""The daily curves over the activity, with the nights and CircaCP's change points; and the average day."""

from collections.abc import Callable, Sequence

import numpy as np

from sleepqc.analysis.result import Analysis
from sleepqc.analysis.signals import Signals
from sleepqc.clock import DAY, HOUR, MINUTE, Span, iso, to_datetime
from sleepqc.detectors.circacp import Fit
from sleepqc.detectors.cosinor import Cosinor
from sleepqc.detectors.stc.fits import StretchFit
from sleepqc.figures import style
from sleepqc.figures.sleeps import in_view, selected_edges, sleep_bands
from sleepqc.figures.style import Figure
from sleepqc.minutes import Minutes, runs
from sleepqc.recording import FloatArray
from sleepqc.review.nights import Night
from sleepqc.variables.rhythm import L5_MIN, M10_MIN, Rhythm
from sleepqc.zone import LocalClock

FIRST_VIEW_S = 8 * DAY
MOST_BINS = 30_000
BIN_MIN = 10
MEANS, EXPECTED, L5, M10 = "#8f99ad", "#7b4fb5", "#dfe5fa", "#fbf0d4"
COSINOR, SIGMOID = {"color": style.INK}, {"color": "#c2570c", "dash": "6px,2px"}
STRIP = 0.07  # of the activity's height: the row beneath it, for the expected rest


def rhythm_figure(
    analysis: Analysis,
    signals: Signals,
    sigmoids: Sequence[StretchFit],
    nights: Sequence[Night],
    selected: Night,
    clock: LocalClock,
    shown: Span | None = None,
) -> Figure:
    """The plot of the curves over activity, whose means of ten minutes or more put it on the cosinor's scale.

    It keeps the view that is `shown`, but moves it to the selected night.
    """
    activity, fits = signals.activity, analysis.fits
    bin_min = max(BIN_MIN if analysis.span.seconds > 6 * HOUR else 1, -(-len(activity.values) // MOST_BINS))
    means = _bin_means(activity.values, bin_min)
    cosinors = [
        _sampled(cosinor.curve, activity.within(fit.span), bin_min)
        for fit, cosinor in zip(fits, analysis.cosinors, strict=True)
    ]
    flattened = [_sampled(fit.curve.curve, activity.within(fit.span), bin_min) for fit in sigmoids]
    top = 1.15 * max([np.percentile(means, 99), 1, *(curve.values.max() for curve in cosinors + flattened)])
    data = [
        *sleep_bands(nights, top),
        *style.not_worn(analysis.wear.off_wrist, analysis.wear.missing, top),
        _activity(Minutes(activity.start, means), bin_min, analysis.unit),
        *(_curve(each, bin_min, analysis.unit, "Cosinor", COSINOR) for each in cosinors),
        *(_curve(each, bin_min, analysis.unit, "Sigmoid cosine", SIGMOID) for each in flattened),
        style.bands(
            expected_rest(fits, activity), -STRIP * top, -STRIP * top / 3, name="Expected rest", fillcolor=EXPECTED
        ),
        _change_points(fits, 0.94 * top, clock),
        *selected_edges(selected, top, clock),
    ]
    first = Span(selected.day.midpoint - FIRST_VIEW_S // 2, selected.day.midpoint + FIRST_VIEW_S // 2)
    shown = in_view(shown or first, selected.sleep or selected.day, analysis.span)
    xaxis = style.time_axis(shown, analysis.span, nticks=10)
    yaxis = style.fixed_axis(analysis.unit, range=[-1.2 * STRIP * top, top], nticks=5)
    return style.figure(data, (64, 28, 20, 38), xaxis=xaxis, yaxis=yaxis, showlegend=False)


def average_day_figure(day: FloatArray, start_s: int, cosinor: Cosinor | None, found: Rhythm, unit: str) -> Figure:
    """The average day, from `start_s` after midnight. Its minutes and the cosinor's peak are in local time."""
    whole = Span(start_s, start_s + DAY)
    minutes = Minutes(start_s, np.roll(day, -start_s // MINUTE))
    means = _bin_means(minutes.values, BIN_MIN)
    curves = [_sampled(cosinor.curve, minutes, BIN_MIN)] if cosinor else []
    top = 1.2 * max([means.max(), 1, *(curve.values.max() for curve in curves)])
    data, names = [], []
    for name, first, length, colour in (("L5", found.l5_start, L5_MIN, L5), ("M10", found.m10_start, M10_MIN, M10)):
        if first is not None:
            starts = (int(first) * MINUTE + days * DAY for days in range(-1, 3))
            parts = [part for at in starts if (part := Span(at, at + length * MINUTE).clipped(whole)).seconds > 0]
            data.append(style.bands(parts, 0, top, name=name, fillcolor=colour))
            place = {"x": iso(max(parts, key=lambda part: part.seconds).midpoint), "y": top, "yanchor": "top"}
            names.append({"text": name, "showarrow": False, "font": {"color": style.INK}, **place})
    data.append(_activity(Minutes(start_s, means), BIN_MIN, unit))
    data += [_curve(each, BIN_MIN, unit, "Cosinor", COSINOR) for each in curves]
    hours: Figure = {
        "type": "date",
        "range": [iso(whole.start), iso(whole.end)],
        "dtick": 3 * HOUR * 1000,
        "tickangle": 0,
    }
    xaxis = style.fixed_axis(tickformat="%H:%M", hoverformat="%H:%M", **hours)
    yaxis = style.fixed_axis(unit, range=[0, top], nticks=5)
    return style.figure(data, (64, 28, 6, 24), xaxis=xaxis, yaxis=yaxis, annotations=names, showlegend=False)


def _steps(bin_min: int, unit: str) -> Figure:
    return {"dx": bin_min * MINUTE * 1000, "hovertemplate": f"%{{y:,.0f}} {unit}<extra></extra>"}


def _activity(means: Minutes, bin_min: int, unit: str) -> Figure:
    look = {"fill": "tozeroy", "fillcolor": MEANS, "line": {"width": 0}}
    return style.series(means, name="Activity", **look, **_steps(bin_min, unit))


def _curve(curve: Minutes, bin_min: int, unit: str, name: str, look: Figure) -> Figure:
    return style.series(curve, name=name, line={"shape": "linear", "width": 1.5, **look}, **_steps(bin_min, unit))


def _sampled(curve: Callable[[Minutes], FloatArray], stretch: Minutes, bin_min: int) -> Minutes:
    return Minutes(stretch.start, curve(stretch)[::bin_min])


def _bin_means(values: FloatArray, size: int) -> FloatArray:
    """The mean of the known values in each bin; 0 where there is none, which draws no bar."""
    if not len(values):
        return np.zeros(1)
    starts = np.arange(0, len(values), size)
    known = np.add.reduceat(~np.isnan(values), starts, dtype=int)
    return np.asarray(np.add.reduceat(np.nan_to_num(values), starts) / np.maximum(known, 1))


def expected_rest(fits: Sequence[Fit], activity: Minutes) -> list[Span]:
    """What CircaCP's paper calls the rough nights."""
    spans = []
    for fit in fits:
        stretch = activity.within(fit.span)
        spans += [Span(stretch.time(first), stretch.time(end)) for first, end in runs(fit.rough_sleep(stretch))]
    return spans


def _change_points(fits: Sequence[Fit], height: float, clock: LocalClock) -> Figure:
    points = [point for fit in fits for point in fit.points]
    symbols = ["triangle-down" if point.sleep_onset else "triangle-up" for point in points]
    return {
        "name": "Change point",
        "mode": "markers",
        "x": [iso(point.time) for point in points],
        "y": [height] * len(points),
        "text": [
            f"{'Falls asleep' if point.sleep_onset else 'Wakes'}, by CircaCP<br>"
            f"{to_datetime(clock.local(point.time)):%a} {clock.text(point.time)}"
            for point in points
        ],
        "marker": {"symbol": symbols, "size": 10, "color": style.INK},
        "hovertemplate": "%{text}<extra></extra>",
    }
