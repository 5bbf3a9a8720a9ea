"""An A4 page of text, shapes and images, and pages as a PDF. Places are in points from the top left corner."""

import io
import threading
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from sleepqc import __version__
from sleepqc.reports.typeface import Style, font, printable, width

WIDTH, HEIGHT = 595.28, 841.89
LEFT, RIGHT, TOP, BOTTOM = 56.0, WIDTH - 40, 62.0, HEIGHT - 54  # the left margin has room for punched holes
RULE, HAIRLINE = "#8a93a3", "#d5d9e0"
POINTS_PER_INCH = 72
FROM_TOP = Affine2D().scale(1, -1).translate(0, HEIGHT)
SETTINGS: Any = ["default", {"pdf.fonttype": 42}]  # whatever the user's own; TrueType, so that text can be searched

_drawing = threading.Lock()  # matplotlib's settings belong to the whole process


class Page(Artist):
    """A page that draws straight on the renderer: an artist for each of a large study's cells would take minutes."""

    def __init__(self) -> None:
        super().__init__()
        self._strokes: list[Callable[[RendererBase], None]] = []

    def draw(self, renderer: RendererBase) -> None:
        for stroke in self._strokes:
            stroke(renderer)

    def text(self, x: float, baseline: float, text: str, style: Style, align: float = 0) -> None:
        """Draws text, which is never read as mathematics. `align` is the share of it that lies left of `x`."""
        line = printable(text, style)
        left = x - align * width(line, style) if align else x

        def stroke(renderer: RendererBase) -> None:
            pen = renderer.new_gc()
            pen.set_foreground(style.colour)
            renderer.draw_text(pen, left, HEIGHT - baseline, line, font(style), 0)

        if line:
            self._strokes.append(stroke)

    def line(self, points: ArrayLike, colour: str, weight: float = 0.4) -> None:
        self._path(Path(np.asarray(points, float)), None, colour, weight, None)

    def shape(self, corners: ArrayLike, fill: str, edge: str = "", weight: float = 0.5, hatch: str = "") -> None:
        points = np.asarray(corners, float)
        self._path(Path(np.vstack([points, points[:1]]), closed=True), fill, edge, weight, hatch or None)

    def box(self, x: tuple[float, float], y: tuple[float, float], fill: str, edge: str = "", hatch: str = "") -> None:
        self.shape([(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])], fill, edge, hatch=hatch)

    def image(self, x: tuple[float, float], y: tuple[float, float], pixels: np.ndarray, palette: Sequence[str]) -> None:
        """Draws an image whose `pixels` index the palette, with the lowest row first."""
        colours = np.array([to_rgba(colour) for colour in palette])
        size = Affine2D().scale(x[1] - x[0], y[1] - y[0])

        def stroke(renderer: RendererBase) -> None:
            rgba = (255 * colours).round().astype(np.uint8)[pixels]
            renderer.draw_image(renderer.new_gc(), x[0], HEIGHT - y[1], rgba, size)

        self._strokes.append(stroke)

    def _path(self, path: Path, fill: str | None, edge: str, weight: float, hatch: str | None) -> None:
        def stroke(renderer: RendererBase) -> None:
            pen = renderer.new_gc()
            pen.set_foreground(edge or RULE)
            pen.set_linewidth(weight if edge else 0)
            pen.set_hatch(hatch)
            pen.set_hatch_color(to_rgba(RULE))
            pen.set_hatch_linewidth(0.4)
            renderer.draw_path(pen, path, FROM_TOP, to_rgba(fill) if fill else None)

        self._strokes.append(stroke)


def pdf(pages: Iterable[Page], title: str) -> bytes:
    """The pages as a PDF without the time of its making, so that the same pages give the same bytes."""
    buffer = io.BytesIO()
    about = {
        "Title": title.encode(errors="replace").decode(),
        "Creator": f"sleepqc {__version__}",
        "CreationDate": None,
    }
    with _drawing, matplotlib.style.context(SETTINGS), PdfPages(buffer, metadata=about) as file:
        for page in pages:
            figure = Figure((WIDTH / POINTS_PER_INCH, HEIGHT / POINTS_PER_INCH), POINTS_PER_INCH)
            figure.add_artist(page)
            file.savefig(figure)
    return buffer.getvalue()
