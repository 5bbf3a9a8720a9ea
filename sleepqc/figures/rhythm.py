"""CircaCP's working: the cosinor over the activity, the rough nights it implies, and the change points found."""

import numpy as np

from sleepqc.clock import DAY, MINUTE, Span, iso
from sleepqc.detectors.circacp import Fit
from sleepqc.figures import style
from sleepqc.figures.style import Figure
from sleepqc.minutes import Minutes, runs
from sleepqc.study.analysis import Analysis
from sleepqc.study.signals import Signals

MOST_DAYS_SHOWN = 14
MOST_BINS = 30_000


def rhythm_figure(analysis: Analysis, signals: Signals) -> Figure:
    """Activity is averaged over ten minutes or more, which puts it on the cosinor's scale."""
    bin_min = max(10, -(-len(signals.activity.values) // MOST_BINS))
    means = _bin_means(np.nan_to_num(signals.activity.values), bin_min)
    fits = list(analysis.fits)
    top = 1.15 * max([np.percentile(means, 99), 1, *(fit.cosinor.mesor + fit.cosinor.amplitude for fit in fits)])
    steps = {"dx": bin_min * MINUTE * 1000, "hovertemplate": "%{y:,.0f} counts/min<extra></extra>"}
    data = [
        style.bands(_rough_nights(fits, signals), 0, top, name="Rough night", fillcolor="#e4e9fb"),
        *style.not_worn(analysis.wear.off_wrist, analysis.wear.missing, top),
        style.series(
            Minutes(signals.activity.start, means),
            name=f"Activity ({bin_min}-min means)",
            fill="tozeroy",
            fillcolor="#a3abba",
            line={"width": 0},
            **steps,
        ),
    ]
    for i, fit in enumerate(fits):
        stretch = signals.activity.within(fit.span)
        curve = Minutes(stretch.start, fit.cosinor.curve(stretch)[::bin_min])
        line = {"shape": "linear", "color": style.ACCENT, "width": 2.5}
        data.append(style.series(curve, name="Cosinor", line=line, showlegend=i == 0, **steps))
    data += [_change_points(fits, top, sleep_onset=True), _change_points(fits, top, sleep_onset=False)]

    fitted = Span(fits[0].span.start, fits[-1].span.end) if fits else analysis.span
    shown = Span(fitted.start, min(fitted.end, fitted.start + MOST_DAYS_SHOWN * DAY))
    bottom = min([0, *(fit.cosinor.mesor - fit.cosinor.amplitude for fit in fits)])
    value_axis = {"title": {"text": "Activity (counts/min)"}, "fixedrange": True, "ticklabelstandoff": 5}
    return {
        "data": data,
        "layout": style.layout(
            xaxis=style.time_axis(shown, analysis.span, nticks=16),
            yaxis={"range": [1.1 * bottom, 1.03 * top], "gridcolor": style.GRID, "zeroline": False, **value_axis},
            margin={"l": 72, "r": 28, "t": 40, "b": 44},
            hovermode="closest",
        ),
    }


def _bin_means(values: np.ndarray, size: int) -> np.ndarray:
    starts = np.arange(0, len(values), size)
    return np.add.reduceat(values, starts) / np.diff(starts, append=len(values)) if len(values) else np.zeros(1)


def _rough_nights(fits: list[Fit], signals: Signals) -> list[Span]:
    spans = []
    for fit in fits:
        stretch = signals.activity.within(fit.span)
        rough = runs(fit.rough_sleep(stretch))
        spans += [Span(stretch.time(first), stretch.time(end)) for first, end in rough]
    return spans


def _change_points(fits: list[Fit], top: float, sleep_onset: bool) -> Figure:
    name = "Change point: falls asleep" if sleep_onset else "Change point: wakes"
    times = [iso(point.time) for fit in fits for point in fit.points if point.sleep_onset == sleep_onset]
    return {
        "name": name,
        "mode": "lines+markers",
        "x": [x for time in times for x in (time, time, None)],
        "y": [0, top, None] * len(times),
        "line": {"color": style.INK, "width": 1, "dash": "solid" if sleep_onset else "dot"},
        "marker": {"symbol": "triangle-down" if sleep_onset else "triangle-up", "size": [0, 11, 0] * len(times)},
        "hovertemplate": f"{name}<br>%{{x}}<extra></extra>",
    }
