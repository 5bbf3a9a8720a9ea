"""Bland-Altman plots and ROC curves of the Agreement page."""

from html import escape

import numpy as np

from sleepqc.clock import MINUTE, clock_text
from sleepqc.figures import style
from sleepqc.figures.style import ACCENT, GRID, INK, MUTED, OFF_WRIST, Figure
from sleepqc.recording import FloatArray, IntArray
from sleepqc.validation.methods.edges import clock_times, matched
from sleepqc.validation.methods.epochs import TOTALS, with_total
from sleepqc.validation.methods.run import Validation
from sleepqc.validation.methods.wording import NAMES
from sleepqc.validation.reviewers.paired import MEASURES, Agreement, measured, values
from sleepqc.validation.rows import ResultRow, column, having

CURVE_COLOURS = ("#3451c7", "#d55e00", "#009e73", "#b42363", "#56b4e9", "#8a6d00", "#7b3fa0")
MOST_POINTS = 2000  # a browser takes seconds to draw ten times as many
CELLS = 80  # across a plot, so that each is about half a point wide


def edge_plot(result: Validation, method: str, edge: str) -> Figure:
    pairs = matched(having(result.tables["edge_pairs"], method=method), edge)
    detected, reference = clock_times(pairs)
    summary = having(result.tables["edge_summary"], method=method, edge=edge)[0]
    titles = NAMES[edge], "Clock time, mean of the two", "Later than the reference (min)"
    figure = _bland_altman(pairs, detected, reference, summary, titles)
    if pairs:
        figure["layout"]["xaxis"] |= _clock_ticks((detected + reference) / 2)
    return figure


def paired_plots(result: Agreement) -> dict[str, Figure]:
    """A Bland-Altman plot for each measure, by its name."""
    nights, (base, other), plots = measured(result.nights), result.sides, {}
    for measure in MEASURES:
        before, after = values(nights, base, measure)
        summary = having(result.measures, measure=measure)[0]
        across = "Mean of the two (min)" if measure == "duration" else "Clock time, mean of the two"
        up = f"{other.capitalize()} {'longer' if measure == 'duration' else 'later'} by (min)"
        drawn = _distinct((before + after) / 2, after - before)
        points = [nights[i] for i in drawn], after[drawn], before[drawn]
        plots[measure] = figure = _bland_altman(*points, summary, (measure.capitalize(), across, up))
        if nights and measure != "duration":
            figure["layout"]["xaxis"] |= _clock_ticks((before + after) / 2, most=5)
    return plots


def _distinct(x: FloatArray, y: FloatArray) -> IntArray:
    """The points to draw. Of too many, those that would lie on top of another are left out, and never an outlier."""
    if len(x) <= MOST_POINTS:
        return np.arange(len(x))
    cells = np.column_stack([np.round(CELLS * axis / (np.ptp(axis) or 1)) for axis in (x, y)])
    return np.unique(cells, axis=0, return_index=True)[1]


def total_plots(result: Validation, method: str) -> dict[str, Figure]:
    """A plot of each sleep total. Without hypnograms only sleep time has one: the others' would be straight lines."""
    return {total: _total_plot(result, method, total) for total in (TOTALS[:1] if result.epoch_caveat else TOTALS)}


def _total_plot(result: Validation, method: str, total: str) -> Figure:
    nights = with_total(having(result.tables["night_pairs"], method=method), total)
    summary = having(result.tables["totals_summary"], method=method, variable=total)[0]
    name, _, unit = NAMES[total].partition(" (")
    titles = name, f"Mean of the two ({unit}", f"Above the reference ({unit}"
    return _bland_altman(nights, column(nights, total), column(nights, f"reference_{total}"), summary, titles)


def roc_plot(result: Validation, chosen: str | None = None) -> Figure:
    """A curve for each method with a score, and a point for every method at its own threshold."""
    summary = [row for row in result.tables["epoch_summary"] if row["auc"] is not None]
    scored = [row for row in summary if row["auc_from"] == "score"]
    colours = {row["method"]: CURVE_COLOURS[i % len(CURVE_COLOURS)] for i, row in enumerate(scored)}
    chance = {"x": [0, 1], "y": [0, 1], "line": {"color": OFF_WRIST, "width": 1, "dash": "dot"}, "showlegend": False}
    traces: list[Figure] = [chance]
    for row in scored:
        curve = having(result.tables["roc"], method=row["method"])
        traces.append(
            {
                "x": [point["false_sleep_rate"] for point in curve],
                "y": [point["sensitivity"] for point in curve],
                "name": f"{result.methods[row['method']].label}: {row['auc']:.2f}",
                "line": {"color": colours[row["method"]], "width": 1.5},
            }
        )
    points = _operating_points(result, summary, colours) | {"name": "Each method as it is used"}
    ring = {"size": 15, "symbol": "circle-open", "color": INK, "line": {"width": 2}}
    ringed = [
        _operating_points(result, [row], colours) | {"name": result.methods[row["method"]].label, "marker": ring}
        for row in having(summary, method=chosen)
    ]
    lines = [{"mode": "lines", "hoverinfo": "skip", **trace} for trace in traces]
    titles = "ROC curves, with their AUC", "Wake called sleep (1 − specificity)", "Sleep found (sensitivity)"
    legend = style.LEGEND | {"orientation": "v", "x": 1, "xanchor": "right", "y": 0.02, "bgcolor": "#ffffffcc"}
    figure = _figure([*lines, points, *ringed], *titles, legend=legend, showlegend=True)
    for axis in ("xaxis", "yaxis"):
        figure["layout"][axis] |= {"range": [-0.02, 1.02], "tickformat": ".0%"}
    return figure


def _operating_points(result: Validation, summary: list[ResultRow], colours: dict[str, str]) -> Figure:
    return {
        "mode": "markers",
        "x": [1 - row["specificity"] for row in summary],
        "y": [row["sensitivity"] for row in summary],
        "text": [result.methods[row["method"]].label for row in summary],
        "cliponaxis": False,
        "marker": {
            "size": 7,
            "color": [colours.get(row["method"].removesuffix("-rescored"), MUTED) for row in summary],
        },
        "hovertemplate": "%{text}<br>Finds %{y:.0%} of sleep<br>Calls %{x:.0%} of wake sleep<extra></extra>",
    }


def _bland_altman(
    nights: list[ResultRow],
    measured: FloatArray,
    reference: FloatArray,
    summary: ResultRow,
    titles: tuple[str, str, str],
) -> Figure:
    """A Bland-Altman plot. Its first trace has a point a night, with the recording and date as `customdata`."""
    title, across, up = titles
    title += f", n = {summary['n']:,}"
    if not nights:
        note = {"text": "No night to compare", "showarrow": False, "xref": "paper", "yref": "paper"}
        hidden = {"visible": False, "fixedrange": True}
        return _figure([], title, across, up, showlegend=False, annotations=[note], xaxis=hidden, yaxis=hidden)
    mean = (measured + reference) / 2
    traces: list[Figure] = [
        {
            "mode": "markers",
            "x": mean.round(2).tolist(),
            "y": (measured - reference).round(2).tolist(),
            "customdata": [[night["recording"], night["night"]] for night in nights],
            "text": [
                f"{escape(night['recording'][:32], quote=False)}<br>Night of {night['night']}" for night in nights
            ],
            "hovertemplate": "%{text}<br>Difference %{y:+.0f}<extra></extra>",
            "marker": {"color": ACCENT, "size": 7, "opacity": 0.55},
        }
    ]
    if summary["slope"] is not None:
        ends = np.array([mean.min(), mean.max()])
        trend = {"x": ends.tolist(), "y": (summary["intercept"] + summary["slope"] * ends).tolist()}
        traces.append(
            {"mode": "lines", "hoverinfo": "skip", "line": {"color": "#d55e00", "width": 1.5, "dash": "dot"}, **trend}
        )
    levels = {"bias": "solid"} | ({"lower_limit": "dash", "upper_limit": "dash"} if summary["sd"] else {})
    across_all = {"type": "line", "xref": "paper", "x0": 0, "x1": 1}
    shapes = [
        across_all | {"y0": summary[name], "y1": summary[name], "line": {"color": MUTED, "width": 1, "dash": dash}}
        for name, dash in levels.items()
    ]
    beside = {"xref": "paper", "x": 1, "xanchor": "left", "xshift": 4, "showarrow": False, "font": {"size": 11}}
    labels = [beside | {"y": summary[name], "text": f"{summary[name]:+z.0f}".replace("-", "−")} for name in levels]
    return _figure(traces, title, across, up, showlegend=False, shapes=shapes, annotations=labels)


def _figure(data: list[Figure], title: str, across: str, up: str, **settings: object) -> Figure:
    axis = {"gridcolor": GRID, "zerolinecolor": OFF_WRIST, "fixedrange": True, "automargin": True}
    figure = style.figure(
        data,
        (56, 40, 32, 44),
        title={"text": title, "x": 0, "xref": "paper", "font": {"size": 13, "color": INK, "weight": 600}},
        xaxis=axis
        | {"title": {"text": across, "font": {"size": 12}, "standoff": 4}, "zeroline": False, "ticklabelstandoff": 6},
        yaxis=axis | {"title": {"text": up, "font": {"size": 12}, "standoff": 6}},
        dragmode=False,
    )
    figure["layout"] |= settings
    return figure


def _clock_ticks(minutes: FloatArray, most: int = 7) -> Figure:
    first, last = float(minutes.min()) - 20, float(minutes.max()) + 20
    step = next((step for step in (15, 30, 60, 120, 180, 240) if (last - first) / step <= most), 360)
    ticks = list(range(int(first // step) * step, int(last) + step, step))
    return {"range": [first, last], "tickvals": ticks, "ticktext": [clock_text(tick * MINUTE) for tick in ticks]}
