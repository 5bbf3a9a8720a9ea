"""The plots of the Trends tab. A point that stands for a night has its date as `customdata`, for clicks.mjs."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from html import escape
from textwrap import shorten, wrap
from typing import Literal

import numpy as np

from sleepqc.clock import DAY, MINUTE, clock_text, day_text, duration_text
from sleepqc.figures import style
from sleepqc.figures.style import Figure
from sleepqc.folder.settings import WEEKDAYS
from sleepqc.recording import FloatArray
from sleepqc.stats.trends import LONGEST_LAG_DAYS, WINDOW_DAYS, autocorrelation, backward_average, clock_median
from sleepqc.variables.summary import AMOUNTS, RESULTS
from sleepqc.variables.trends import NightlySeries

NIGHT, DAILY, LEFT_OUT = "#8f99ad", "#0f7f76", "#b3261e"
ONSET, OFFSET = style.ACCENT, "#c26a00"
LEFT_OUT_ROW = 0.05
ROW_GAP = 0.045
LONG_NIGHTS = 28  # with fewer, a running average and the nights of each weekday say little
MANY_NIGHTS = 90

Measures = Literal["results", "timing"]
ROWS: dict[Measures, tuple[str, ...]] = {
    "results": tuple(RESULTS),
    "timing": ("duration_min", "stri", "immobility_percent"),
}
LABELS = {**RESULTS, "duration_min": "Duration", "stri": "STRI", "immobility_percent": "Immobility"}
IN_HOURS = ("tst_min", "duration_min")


@dataclass(frozen=True)
class Daily:
    name: str
    values: FloatArray  # one for each night
    shift: timedelta  # from a night's date to its value's

    def words(self, dates: Sequence[date]) -> list[str]:
        name = escape(self.name, quote=False)
        return [
            f"{name} {value:g} on {day_text(day + self.shift)}" for day, value in zip(dates, self.values, strict=True)
        ]


def series_figure(nightly: NightlySeries, daily: Daily | None, measures: Measures, selected: date) -> Figure:
    """A row for each measure, over one axis of nights, with a line through the selected one."""
    dates, rows = nightly.dates, [_row(nightly, name) for name in ROWS[measures]]
    if daily:
        name = "<br>".join(
            escape(line, quote=False) for line in wrap(daily.name.replace("_", " "), 11, max_lines=3, placeholder="…")
        )
        rows.insert(1, (f"<b>{name}</b>", daily.values, daily.words(dates), ".3~g"))
    size, height = 4 if len(dates) > MANY_NIGHTS else 7, (1 - LEFT_OUT_ROW) / len(rows)
    data, labels = [_left_out(nightly)], [_label("Left out", [0, LEFT_OUT_ROW])]
    axes: Figure = {"yaxis": {"domain": [0, LEFT_OUT_ROW], "range": [-1, 1], "visible": False, "fixedrange": True}}
    for i, (label, values, words, digits) in enumerate(rows):
        axis, domain = f"y{i + 2}", [1 - (i + 1) * height + ROW_GAP, 1 - i * height]
        own = daily is not None and values is daily.values
        marker = {"size": size, "color": DAILY if own else NIGHT, "opacity": 0.55 if own else 1}
        average = {
            "mode": "lines",
            "x0": dates[0].isoformat(),
            "dx": DAY * 1000,
            "y": backward_average(values),
            "line": {"color": DAILY if own else style.ACCENT, "width": 2},
            "hovertemplate": f"{WINDOW_DAYS}-day average %{{y:{digits}}}, to %{{x|%a %-d %b %Y}}<extra></extra>",
        }
        data += [_nights(dates, dates, values, words, marker=marker, yaxis=axis)]
        data += [average | {"yaxis": axis}] * (len(nightly.nights) >= LONG_NIGHTS)
        labels.append(_label(label, domain))
        if np.isnan(values).all():
            labels.append(_label("No valid night has this.", domain) | {"x": 0.5, "xshift": 0, "xanchor": "center"})
        axes[f"yaxis{i + 2}"] = style.fixed_axis(domain=domain, nticks=3, visible=not np.isnan(values).all())
    first, last = (
        f"{day} 12:00"
        for day in (dates[0] - timedelta(1 + len(dates) // 100), dates[-1] + timedelta(len(dates) // 100))
    )
    ticks = {"dtick": DAY * 1000} if len(dates) <= 10 else {"nticks": 10}
    nights = {"type": "date", "range": [first, last], "minallowed": first, "maxallowed": last, "fixedrange": False}
    look = {"tickformat": "%-d %b\n%Y", "tickangle": 0, "showline": True, "linecolor": style.OFF_WRIST}
    xaxis = style.fixed_axis() | nights | look | ticks
    grounds = [_ground(axis["domain"]) for name, axis in axes.items() if name != "yaxis"]
    mark = {"type": "line", "x0": str(selected), "x1": str(selected), "yref": "paper", "y0": 0, "y1": 1}
    grounds.append(mark | {"layer": "between", "line": {"color": style.ACCENT, "width": 1.5}})
    more = {"annotations": labels, "shapes": grounds, "uirevision": "keep the zoom", "showlegend": False}
    return style.figure(data, (124, 18, 6, 40), xaxis=xaxis, **more, **axes)


def _row(nightly: NightlySeries, name: str) -> tuple[str, FloatArray, list[str], str]:
    """A measure's label, its values, the words for each, and the format of their average."""
    label, unit, values = LABELS[name], AMOUNTS[name][0], nightly.series(name)
    if name in IN_HOURS:
        return f"<b>{label}</b><br>h", values / 60, _lengths(values), ".1f"
    digits, after = {"min": (".0f", " min"), "%": (".0f", "%")}.get(unit, (".2f", ""))
    return f"<b>{label}</b><br>{unit}", values, [f"{label} {value:{digits}}{after}" for value in values], digits


def clock_figure(nightly: NightlySeries) -> Figure:
    """A clock face of onsets and offsets, with midnight at the top and a ring for each evening's weekday."""
    dates, rings, data = nightly.dates, nightly.weekdays + 1, []
    for name, colour, symbol in (("Onset", ONSET, "circle"), ("Offset", OFFSET, "diamond")):
        minutes, look = nightly.series(f"{name.lower()}_hour") * 60 % 1440, {"color": colour, "symbol": symbol}
        words = [f"{name} {_clock(each)}" for each in np.nan_to_num(minutes)]
        faint = look | {"size": 5, "opacity": 0.3 if len(dates) > MANY_NIGHTS else 0.6}
        data.append(_nights(dates, rings.tolist(), minutes / 4, words, type="scatterpolar", marker=faint))
        groups = {ring: own for ring in range(1, 8) if len(own := minutes[(rings == ring) & ~np.isnan(minutes)])}
        medians = {ring: clock_median(own) for ring, own in groups.items()}
        data.append(
            {
                "type": "scatterpolar",
                "mode": "markers",
                "r": list(medians),
                "theta": [median / 4 for median in medians.values()],
                "text": [
                    f"<b>Median {name.lower()} {_clock(median)}</b><br>{WEEKDAYS[ring - 1]}, n = {len(groups[ring])}"
                    for ring, median in medians.items()
                ],
                "hovertemplate": "%{text}<extra></extra>",
                "marker": look | {"size": 10, "line": {"color": "white", "width": 1}},
            }
        )
    hours_shown = range(0, 24, 3)
    lines = {"gridcolor": style.GRID, "linecolor": style.OFF_WRIST, "ticks": ""}
    rings_named = {"tickvals": list(range(1, 8)), "ticktext": list(WEEKDAYS), "tickfont": {"size": 10}}
    # The names go where this person is awake.
    awake = nightly.series("midpoint_hour")
    downwards = abs((clock_median(awake[~np.isnan(awake)] * 60) / 60 + 10) % 24 - 12) < 6
    upright = {"angle": -90, "tickangle": -90} if downwards else {"angle": 90, "tickangle": 90}
    polar = {
        "hole": 0.22,
        "radialaxis": {"range": [0.3, 7.7], "showline": False, **upright, **rings_named, **lines},
        "angularaxis": {
            "direction": "clockwise",
            "tickvals": [15 * hour for hour in hours_shown],
            "ticktext": [f"{hour:02}:00" for hour in hours_shown],
            **lines,
        },
    }
    return style.figure(data, (44, 44, 22, 24), polar=polar, showlegend=False, dragmode=False)


def autocorrelation_figure(nightly: NightlySeries) -> Figure:
    r, pairs = autocorrelation(nightly.duration_min)
    lags, chance = np.arange(1, LONGEST_LAG_DAYS + 1), np.where(np.isnan(r), 0, 1.96 / np.sqrt(np.maximum(pairs, 1)))
    reach = 1.05 * max(0.5, chance.max(), np.nanmax(np.abs(r)))  # or noise would fill the plot
    band = {"type": "bar", "x": lags, "y": 2 * chance, "base": -chance, "width": 1, "hoverinfo": "skip"}
    bars = {
        "type": "bar",
        "x": lags,
        "y": r,
        "width": 0.55,
        "hovertext": [f"{count} pairs of nights" for count in pairs],
        "marker": {"color": [style.ACCENT if beyond else NIGHT for beyond in np.abs(r) > chance]},
        "hovertemplate": "Lag %{x}: r = %{y:.2f}<br>%{hovertext}<extra></extra>",
    }
    return style.figure(
        [band | {"marker": {"color": "#eef0f4", "line": {"width": 0}}}, bars],
        (60, 14, 6, 40),
        barmode="overlay",
        showlegend=False,
        hovermode="x",
        xaxis=style.fixed_axis("Nights apart", tickvals=[1, 7, 14, 21], showgrid=False),
        yaxis=style.fixed_axis(
            "Correlation", range=[-reach, reach], nticks=5, zeroline=True, zerolinecolor=style.OFF_WRIST, showgrid=False
        ),
    )


def scatter_figure(nightly: NightlySeries, daily: Daily, slope: float | None) -> Figure:
    """A plot of duration against a daily value. Its line has the adjusted slope, and passes through the means."""
    dates, duration = nightly.dates, np.where(np.isnan(daily.values), np.nan, nightly.duration_min)
    words = [f"{length}<br>{value}" for length, value in zip(_lengths(duration), daily.words(dates), strict=True)]
    marker = {"size": 6, "color": DAILY, "opacity": 0.4}
    data = [_nights(dates, daily.values.tolist(), duration / 60, words, marker=marker)]
    if slope is not None:
        x = daily.values[~np.isnan(duration)]
        ends = np.array([x.min(), x.max()])
        y = (np.nanmean(duration) + slope * (ends - x.mean())) / 60
        data.append({"mode": "lines", "x": ends, "y": y, "line": {"color": style.INK}, "hoverinfo": "skip"})
    name = escape(shorten(daily.name.replace("_", " "), 40, placeholder="…"), quote=False)
    xaxis, yaxis = style.fixed_axis(name, nticks=7), style.fixed_axis("Duration (h)", nticks=5)
    return style.figure(data, (46, 14, 10, 40), xaxis=xaxis, yaxis=yaxis, showlegend=False)


def _nights(
    dates: Sequence[date], places: Sequence[object], values: FloatArray, words: list[str], **look: object
) -> Figure:
    x, y = ("r", "theta") if look.get("type") == "scatterpolar" else ("x", "y")
    shown = np.flatnonzero(~np.isnan(values)).tolist()
    return {
        "mode": "markers",
        x: [places[i] for i in shown],
        y: values[shown],
        "customdata": [dates[i].isoformat() for i in shown],
        "text": [f"<b>Night of {day_text(dates[i])} {dates[i].year}</b><br>{words[i]}" for i in shown],
        "hovertemplate": "%{text}<extra></extra>",
        **look,
    }


def _left_out(nightly: NightlySeries) -> Figure:
    invalid = [each for each in nightly.nights if not each.day.valid]
    dates, reasons = [each.night.date for each in invalid], [each.day.invalid_reason or "" for each in invalid]
    marker = {"symbol": "x-thin", "size": 6, "line": {"color": LEFT_OUT, "width": 1.5}}
    return _nights(dates, dates, np.zeros(len(dates)), reasons, marker=marker)


def _lengths(minutes: FloatArray) -> list[str]:
    return [duration_text(round(each * MINUTE)) for each in np.nan_to_num(minutes)]


def _clock(minutes: float) -> str:
    return clock_text(round(minutes) * MINUTE)


def _ground(row: Sequence[float]) -> Figure:
    """A row's background, without which the rows would read as one plot."""
    place = {"xref": "paper", "yref": "paper", "x0": 0, "x1": 1, "y0": row[0], "y1": row[1]}
    return {"type": "rect", "layer": "below", "fillcolor": "#f6f7fa", "line": {"width": 0}, **place}


def _label(text: str, row: Sequence[float]) -> Figure:
    return style.row_note(text, row, xshift=-110)
