"""The selected night, large. The sleep band, its edges and the lanes lie over it: see assets/recording/editor/."""

import math
from collections.abc import Callable

import numpy as np

from sleepqc.analysis.result import Analysis
from sleepqc.analysis.signals import Signals
from sleepqc.clock import DAY, HOUR, Span, iso
from sleepqc.figures import style
from sleepqc.figures.lanes import lanes
from sleepqc.figures.scale import activity_ceiling
from sleepqc.figures.scores import CLASS_NAMES
from sleepqc.figures.style import Figure
from sleepqc.minutes import Minutes
from sleepqc.recording import FloatArray
from sleepqc.review.nights import Night
from sleepqc.review.render_key import render_key
from sleepqc.review.review import Review

LABEL_WIDTH_PX = 132  # as --label-width in assets/css/recording.css, so that the actogram lines up beneath
LANE_PX = 15
OWN_LANE_PX = 24  # the Episodes lane, which assets/recording/editor/marking.mjs fills
DARK_LUX = 0.1
LIGHT_LINE = {"showgrid": True, "gridcolor": style.OFF_WRIST, "griddash": "dot"}
SCORED_ROW, CLASS_ROW, LIGHT_ROW = [0.0, 0.045], [0.06, 0.105], [0.125, 0.25]


def night_figure(
    review: Review,
    night: Night,
    analysis: Analysis,
    signals: Signals,
    classes: np.ndarray | None,
    palette: tuple[str, ...],
) -> Figure:
    """The plot of a night's day, with a day more on each side to pan to. `classes` are DPSleep's, if it ran."""
    window = night.day.widened(DAY)
    ceiling = activity_ceiling(signals.activity)
    activity_row = [LIGHT_ROW[1] + 0.035 if signals.light else LIGHT_ROW[0], 1]
    data = _activity(analysis, signals, window, ceiling)
    labels = [
        _row_label(f"<b>Activity</b><br>{analysis.unit}", activity_row),
        _row_label("Activity score", CLASS_ROW, hovertext="DPSleep's classes: see the Maps tab for the legend"),
        _row_label("Scored asleep", SCORED_ROW, hovertext=analysis.scoring),
    ]
    axes = {
        "yaxis": _value_axis(activity_row, [0, 1.12 * ceiling], nticks=4, tickformat="~s"),
        "yaxis2": _value_axis(SCORED_ROW, [-0.5, 0.5], visible=False),
        "yaxis3": _value_axis(CLASS_ROW, [-0.5, 0.5], visible=False),
    }
    if signals.scored:
        data.append(_scored_strip(signals.scored.within(window), analysis.scoring))
    else:
        labels.append(style.row_note(analysis.scoring, SCORED_ROW))
    if classes is not None:
        shown = Minutes(signals.activity.start, classes).within(window)
        names = [CLASS_NAMES[each] for each in shown.values.tolist()]
        data.append(_strip("Activity score", shown, palette, names, yaxis="y3"))
    else:
        labels.append(style.row_note("None, because DPSleep does not apply.", CLASS_ROW))
    if signals.light:
        data.append(_light(signals.light.within(window)))
        labels.append(_row_label("<b>Light</b> lux", LIGHT_ROW))
        axes["yaxis4"] = _value_axis(LIGHT_ROW, [0, 5.5], tickvals=[3], ticktext=["100"], **LIGHT_LINE)

    rows = lanes(review, night, analysis, window)
    lanes_px = OWN_LANE_PX + LANE_PX * len(rows) + 3
    below_lanes = {"showline": False, "ticks": "", "ticklabelstandoff": lanes_px}
    xaxis = style.time_axis(_shown(night, review.clock.showing(night.day)), window, nticks=13, **below_lanes)
    meta = {"render_key": render_key(review), "night": night.date.isoformat(), "lanes": rows, "lanes_px": lanes_px}
    margins = LABEL_WIDTH_PX, 28, 27, 37 + lanes_px
    return style.figure(
        data, margins, xaxis=xaxis, annotations=labels, showlegend=False, hovermode="x", meta=meta, **axes
    )


def _shown(night: Night, day: Span) -> Span:
    sleep = (night.sleep or night.auto or Span(day.midpoint, day.midpoint)).widened(HOUR)
    return Span(min(day.start, sleep.start), max(day.end, sleep.end))


def _activity(analysis: Analysis, signals: Signals, window: Span, ceiling: float) -> list[Figure]:
    activity = (signals.untrimmed or signals.activity).within(window)
    presses = [iso(time) for time in signals.presses if window.holds(time)]
    beyond_data = Span(window.start, analysis.whole.start), Span(analysis.whole.end, window.end)
    off_wrist = [span for span in analysis.wear.off_wrist if span.overlap(window)]
    missing = [span for span in (*analysis.wear.missing, *beyond_data) if span.overlap(window)]
    words = _words(activity.values, lambda value: f"{value:,.0f} {analysis.unit}")
    return [
        *(band for band in style.not_worn(off_wrist, missing, 1.12 * ceiling) if band["x"]),  # patterns are slow
        _area(Minutes(activity.start, np.minimum(np.nan_to_num(activity.values), ceiling)), words, style.ACTIVITY),
        {
            "name": "Button press",
            "mode": "markers",
            "x": presses,
            "y": [1.06 * ceiling] * len(presses),
            "marker": {"symbol": "triangle-down", "size": 11, "color": style.PRESS},
            "hovertemplate": "Button press<extra></extra>",
        },
    ]


def _light(light: Minutes) -> Figure:
    """The trace of light, in decades above darkness, since a log axis cannot be filled down to zero."""
    decades = np.log10(np.fmax(light.values, DARK_LUX) / DARK_LUX)
    words = _words(light.values, lambda lux: f"{lux:,.1f} lux")
    return _area(Minutes(light.start, decades), words, style.LIGHT, yaxis="y4")


def _area(minutes: Minutes, words: list[str], colour: str, **settings: object) -> Figure:
    hover = {"customdata": words, "hovertemplate": "%{customdata}<extra></extra>"}
    return style.series(minutes, fill="tozeroy", fillcolor=colour, line={"width": 0}, **hover, **settings)


def _scored_strip(scored: Minutes, scoring: str) -> Figure:
    states = {0.0: "Awake", 1.0: "Asleep"}
    words = _words(scored.values.round(3), lambda share: states.get(share, "Partly asleep"), "Not scored")
    return _strip("Scored asleep", scored, ("#eef0f4", style.ACTIVITY), words, yaxis="y2", note=f" ({scoring})")


def _words(values: FloatArray, worded: Callable[[float], str], unknown: str = "no data") -> list[str]:
    """The hover label of each minute. Most values repeat, so each is worded once."""
    distinct, places = np.unique(values, return_inverse=True)
    words = [unknown if math.isnan(value) else worded(value) for value in distinct.tolist()]
    return [words[place] for place in places.tolist()]


def _strip(
    name: str, minutes: Minutes, colours: tuple[str, ...], words: list[str], yaxis: str, note: str = ""
) -> Figure:
    """A row of coloured minutes, in which the value i has the colour i."""
    return {
        "type": "heatmap",
        "name": name,
        "x0": iso(minutes.start + 30),
        "dx": 60_000,
        "z": minutes.values[None],
        "zmin": 0,
        "zmax": len(colours) - 1,
        "colorscale": [[i / (len(colours) - 1), colour] for i, colour in enumerate(colours)],
        "showscale": False,
        "customdata": [words],
        "hovertemplate": f"%{{customdata}}{note}<extra></extra>",
        "yaxis": yaxis,
    }


def _value_axis(domain: list[float], limits: list[float], **settings: object) -> Figure:
    fixed = {"fixedrange": True, "showgrid": False, "zerolinecolor": style.OFF_WRIST, "ticklabelstandoff": 5}
    return {"domain": domain, "range": limits, **fixed, **settings}


def _row_label(text: str, row: list[float], **settings: object) -> Figure:
    return style.row_note(text, row, xshift=12 - LABEL_WIDTH_PX, **settings)
