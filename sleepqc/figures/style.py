"""What all figures share. The colours repeat those in assets/css/base.css."""

import base64
import io
import zlib
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from PIL import Image, ImageColor

from sleepqc.clock import HOUR, Span, iso
from sleepqc.minutes import Minutes

Figure = dict[str, Any]
BLANK: Figure = {"data": [], "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}

INK = "#1c2433"
MUTED = "#5b6577"
GRID = "#e8ebf0"
ACTIVITY = "#465066"
ACCENT = "#3451c7"
LIGHT = "#eccf85"
TEMPERATURE = "#b4530a"
PRESS = "#b42363"
OFF_WRIST = "#d5d9e0"
NAP = "#0f766e"
FONT = 'Inter, "Segoe UI", system-ui, -apple-system, sans-serif'
LEGEND = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemclick": False, "itemdoubleclick": False}


def figure(data: list[Figure], margins: tuple[int, int, int, int], **settings: Any) -> Figure:
    """A figure in the shared look, with `settings` in its layout. The margins are left, right, top and bottom."""
    layout = {
        "font": {"family": FONT, "size": 12, "color": MUTED},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "dragmode": "pan",
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": GRID, "font": {"family": FONT, "color": INK}},
        "legend": LEGEND,
    }
    return {"data": data, "layout": layout | settings | {"margin": dict(zip("lrtb", margins, strict=True))}}


def fixed_axis(title: str = "", **settings: object) -> Figure:
    named = {"title": {"text": title, "standoff": 6, "font": {"size": 12}}}
    return {"fixedrange": True, "gridcolor": GRID, "zeroline": False, "ticklabelstandoff": 3, **named, **settings}


def row_note(text: str, row: Sequence[float], **settings: object) -> Figure:
    """An annotation at the left of a row, which is given as its axis's domain."""
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": sum(row) / 2, "xanchor": "left", "yanchor": "middle"}
    return {"text": text, "showarrow": False, "align": "left", "font": {"size": 11}, **place, **settings}


def time_axis(shown: Span, bounds: Span, **settings: Any) -> Figure:
    """An axis of clock times with the date beneath. Plotly takes ISO text as it stands, in any browser's zone."""
    return {
        "type": "date",
        "range": [iso(shown.start), iso(shown.end)],
        "minallowed": iso(bounds.start),
        "maxallowed": iso(bounds.end),
        "tickformatstops": [
            {"dtickrange": [None, 24 * HOUR * 1000], "value": "%H:%M\n%a %-d %b"},
            {"dtickrange": [24 * HOUR * 1000, None], "value": "%H:%M\n%-d %b %Y"},
        ],
        "tickangle": 0,
        "hoverformat": "%a %H:%M",
        "gridcolor": GRID,
        "linecolor": OFF_WRIST,
        "showline": True,
        "anchor": "free",  # anchored to an axis that has no traces, its line would have no place
        "position": 0,
        **settings,
    }


def series(minutes: Minutes, **settings: Any) -> Figure:
    """A trace of steps that hold each value for its minute."""
    line = {"shape": "hv", **settings.pop("line", {})}
    values = minutes.values.round(2)
    return {"mode": "lines", "x0": iso(minutes.start), "dx": 60_000, "y": values, "line": line, **settings}


def bands(spans: Iterable[Span], low: float, high: float, **settings: Any) -> Figure:
    """One trace for any number of shaded intervals: hundreds of layout shapes would be slow."""
    x: list[str | None] = []
    y: list[float | None] = []
    for span in spans:
        x += [iso(span.start), iso(span.start), iso(span.end), iso(span.end), None]
        y += [low, high, high, low, None]
    return {"mode": "none", "x": x, "y": y, "fill": "toself", "hoverinfo": "skip", **settings}


def not_worn(off_wrist: Iterable[Span], missing: Iterable[Span], high: float) -> list[Figure]:
    hatched = {"bgcolor": "#e2e5ea", "fgcolor": "#aab1bd", "size": 7, "solidity": 0.15}
    return [
        bands(off_wrist, 0, high, name="Off wrist", fillpattern={**hatched, "shape": "/"}),
        bands(missing, 0, high, name="No data", fillpattern={**hatched, "shape": "."}),
    ]


def png_uri(pixels: np.ndarray, colours: Sequence[str], transparent: int | None = None) -> str:
    """A palette PNG as a data URI, for plots of very many cells. `pixels` and `transparent` index `colours`."""
    image = Image.fromarray(pixels.astype(np.uint8, copy=False))
    image.putpalette([channel for colour in colours for channel in ImageColor.getrgb(colour)])
    buffer = io.BytesIO()
    image.save(buffer, "PNG", transparency=transparent, compress_type=zlib.Z_RLE)  # the quickest, for flat colour
    return f"data:image/png;base64,{base64.b64encode(buffer.getvalue()).decode()}"
