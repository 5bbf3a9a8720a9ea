"""The selected night, large. The sleep band and its draggable edges lie over it: see assets/review/editor.mjs."""

import numpy as np

from sleepqc.clock import DAY, HOUR, Span, iso
from sleepqc.detectors import DETECTORS
from sleepqc.figures import style
from sleepqc.figures.scale import activity_ceiling
from sleepqc.figures.style import Figure
from sleepqc.minutes import Minutes
from sleepqc.review.nights import Night
from sleepqc.study.analysis import Analysis
from sleepqc.study.signals import Signals

LABEL_WIDTH_PX = 132  # as --label-width in assets/recording.css, so that the actogram lines up beneath
DARK_LUX = 0.1


def night_figure(night: Night, analysis: Analysis, signals: Signals) -> Figure:
    """Shows the night's day, and holds a day more on each side to pan to."""
    window = night.day.widened(DAY)
    ceiling = activity_ceiling(signals.activity)
    top = 1.12 * ceiling
    activity = signals.activity.within(window)
    presses = [iso(time) for time in signals.presses if window.holds(time)]
    beyond_data = Span(window.start, analysis.span.start), Span(analysis.span.end, window.end)
    off_wrist = [span for span in analysis.wear.off_wrist if span.overlap(window)]
    missing = [span for span in (*analysis.wear.missing, *beyond_data) if span.overlap(window)]
    data = [
        *style.not_worn(off_wrist, missing, top),
        style.series(
            Minutes(activity.start, np.minimum(np.nan_to_num(activity.values), ceiling)),
            customdata=["no data" if np.isnan(count) else f"{count:,.0f} counts/min" for count in activity.values],
            hovertemplate="%{customdata}<extra></extra>",
            fill="tozeroy",
            fillcolor=style.ACTIVITY,
            line={"width": 0},
            showlegend=False,
        ),
        {
            "name": "Button press",
            "mode": "markers",
            "x": presses,
            "y": [1.06 * ceiling] * len(presses),
            "marker": {"symbol": "triangle-down", "size": 11, "color": style.PRESS},
            "hovertemplate": "Button press<extra></extra>",
        },
        *_lane(night),
    ]
    detector = DETECTORS[night.detector].label if night.detector in DETECTORS else night.detector
    floor = 0.34 if signals.light else 0.11
    labels = [_row_label("<b>Activity</b><br>counts/min", (floor + 1) / 2), _row_label(f"<b>{detector}</b>", 0.035)]
    axes = {
        "yaxis": _value_axis([floor, 1], [0, top], nticks=4, tickformat="~s"),
        "yaxis2": _value_axis([0, 0.07], [0, 1], visible=False),
    }
    if signals.light:
        data.append(_light(signals.light.within(window)))
        labels.append(_row_label("<b>Light</b><br>lux", 0.2))
        axes["yaxis3"] = _value_axis([0.11, 0.29], [0, 5.5], tickvals=[1, 4], ticktext=["1", "1k"])
    return {
        "data": data,
        "layout": style.layout(
            xaxis=style.time_axis(_shown(night), window, anchor="free", position=0, nticks=13),
            annotations=labels,
            showlegend=False,
            margin={"l": LABEL_WIDTH_PX, "r": 28, "t": 30, "b": 40},
            meta={"night": night.date.isoformat()},
            **axes,
        ),
    }


def _shown(night: Night) -> Span:
    sleep = (night.sleep or night.auto or Span(night.day.midpoint, night.day.midpoint)).widened(HOUR)
    return Span(min(night.day.start, sleep.start), max(night.day.end, sleep.end))


def _lane(night: Night) -> list[Figure]:
    main = [night.auto] if night.auto else []
    return [
        style.bands(main, 0.2, 0.9, yaxis="y2", fillcolor="#8d9bd8"),
        style.bands(night.other_sleep, 0.2, 0.9, yaxis="y2", fillcolor=style.OFF_WRIST),
    ]


def _light(light: Minutes) -> Figure:
    """In decades above darkness: a log axis cannot be filled down to zero."""
    decades = np.log10(np.fmax(light.values, DARK_LUX) / DARK_LUX)
    return style.series(
        Minutes(light.start, decades),
        yaxis="y3",
        customdata=["no data" if np.isnan(lux) else f"{lux:,.1f} lux" for lux in light.values],
        hovertemplate="%{customdata}<extra></extra>",
        fill="tozeroy",
        fillcolor="#eccf85",
        line={"width": 0},
    )


def _value_axis(domain: list[float], limits: list[float], **settings: object) -> Figure:
    fixed = {"fixedrange": True, "showgrid": False, "zerolinecolor": style.OFF_WRIST, "ticklabelstandoff": 5}
    return {"domain": domain, "range": limits, **fixed, **settings}


def _row_label(text: str, y: float) -> Figure:
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": y, "xanchor": "left", "yanchor": "middle"}
    return {"text": text, "showarrow": False, "align": "left", "xshift": 14 - LABEL_WIDTH_PX, **place}
