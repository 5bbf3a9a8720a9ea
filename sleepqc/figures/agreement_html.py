"""A validation as one HTML file, which opens in any browser without a network."""

from base64 import b64encode
from html import escape

from plotly.io import to_html
from plotly.offline import get_plotlyjs

from sleepqc.clock import EDGES
from sleepqc.figures.agreement import edge_plot, roc_plot, total_plots
from sleepqc.figures.style import FONT, GRID, INK, MUTED, Figure
from sleepqc.validation.display import DisplayTable
from sleepqc.validation.methods import wording
from sleepqc.validation.methods.run import Validation

REPORT = "agreement_report.html"
CONFIG = {"displayModeBar": False, "showSendToCloud": False, "responsive": True}
STYLE = f"""
body {{ max-width: 1100px; margin: 24px auto; color: {INK}; font: 13px/1.45 {FONT}; }}
p {{ color: {MUTED}; }}
table {{ width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }}
th, td {{ padding: 3px 8px; border-bottom: 1px solid {GRID}; text-align: right; }}
.text {{ text-align: left; }}
.plots {{ display: grid; grid-template-columns: repeat(var(--plots), minmax(0, 1fr)); break-inside: avoid; }}
"""


def report_html(result: Validation) -> bytes:
    title = escape(wording.title(result))
    parts = [f"<h1>{title}</h1>", *map(_paragraph, (*wording.verdicts(result), *result.caveats))]
    if nights := result.tables["night_summary"]:
        parts.append(_table(wording.night_ranking(result)))
        for method in (row["method"] for row in nights):
            parts.append(_plots(result.methods[method].label, [edge_plot(result, method, edge) for edge in EDGES]))
    if epochs := result.tables["epoch_summary"]:
        parts += [_table(wording.epoch_ranking(result)), _paragraph(result.epoch_caveat)]
        parts.append(_plots("All methods", [roc_plot(result)], height_px=480))
        for method in (row["method"] for row in epochs):
            parts.append(_plots(result.methods[method].label, list(total_plots(result, method).values())))
    parts += map(_table, wording.statistics(result))
    if remarks := (*result.left_out, *result.problems):
        parts += ["<h2>Left out, or to check</h2>", *map(_paragraph, remarks)]
    # Encoded, because the minified code's `t,x,y,z` would pass for raw data if the file is saved in a study's folder.
    library = f'<script src="data:text/javascript;base64,{b64encode(get_plotlyjs().encode()).decode()}"></script>'
    head = f'<meta charset="utf-8"><title>{title}</title><style>{STYLE}</style>{library}'
    return "\n".join(['<!doctype html><html lang="en">', head, *parts, "</html>"]).encode(errors="replace")


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>" if text else ""


def _table(table: DisplayTable) -> str:
    def line(tag: str, cells: list[str]) -> str:
        looks = ("text" if i < table.text_columns else "figure" for i in range(len(cells)))
        return "".join(f'<{tag} class="{look}">{escape(cell)}</{tag}>' for look, cell in zip(looks, cells, strict=True))

    rows = "".join(f"<tr>{row}</tr>" for row in (line("th", table.header), *(line("td", x) for x in table.rows)))
    reasons = _paragraph(" ".join(table.reasons))
    return f"<h2>{escape(table.title)}</h2>{_paragraph(table.note)}<table>{rows}</table>{reasons}"


def _plots(heading: str, figures: list[Figure], height_px: int = 300) -> str:
    options = {"include_plotlyjs": False, "full_html": False, "validate": False, "default_height": height_px}
    plots = "".join(to_html(figure, CONFIG, **options) for figure in figures)
    # Each plot is drawn before the next is parsed, so the number of columns must be known from the start.
    return f'<h3>{escape(heading)}</h3><div class="plots" style="--plots: {len(figures)}">{plots}</div>'
