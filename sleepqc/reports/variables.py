"""A recording's sleep and rhythm variables, in two columns."""

from sleepqc.analysis.result import Analysis
from sleepqc.clock import MINUTE, clock_text
from sleepqc.reports.document import ROOM, Document
from sleepqc.reports.page import HAIRLINE, LEFT, RIGHT, RULE
from sleepqc.reports.typeface import CELL, COLUMN_HEAD
from sleepqc.reports.words import figure
from sleepqc.review.review import Review
from sleepqc.text import counted
from sleepqc.validation.display import EMPTY
from sleepqc.variables import Summary

ROW_HEIGHT, GUTTER, FIGURE_WIDTH = 12.5, 24, 44
CLOCK_TIMES = {
    "onset": "Onset",
    "sleep_start": "Start of sleep",
    "sleep_end": "End of sleep",
    "offset": "Offset",
    "midpoint": "Midpoint",
}
AMOUNTS = {
    "tst_min": ("Total sleep time (min)", 0),
    "latency_min": ("Latency (min)", 0),
    "efficiency_percent": ("Efficiency (%)", 1),
    "waso_min": ("Wake after sleep onset (min)", 0),
    "tib_min": ("Time in bed (min)", 0),
    "duration_min": ("Sleep period (min)", 0),
    "snooze_min": ("Snooze time (min)", 0),
    "awakenings": ("Awakenings", 1),
    "fragmentation_index": ("Fragmentation index", 1),
    "maintenance_percent": ("Sleep maintenance (%)", 1),
    "nap_min": ("Naps (min)", 0),
}
FigureLine = tuple[str, ...]  # a label and its figures


def variables(document: Document, review: Review, analysis: Analysis, summary: Summary) -> None:
    about = (
        f"From the final times of {counted(int(summary['nights_valid'] or 0), 'valid night')}. "
        f"{_bed_times(review, summary)}Clock times are averaged on the circle, with their SD in minutes. "
        f"Activity is in {analysis.unit}. A dash means too little data."
    )
    sleep, rhythm = _sleep(summary), _rhythm(review, analysis, summary)
    height = ROW_HEIGHT * max(len(sleep), len(rhythm))
    document.heading("Sleep and rhythm", about, keep=height)
    half = (ROOM - GUTTER) / 2
    _column(document, sleep, LEFT, LEFT + half)
    _column(document, rhythm, RIGHT - half, RIGHT)
    document.y += height


def _bed_times(review: Review, summary: Summary) -> str:
    """What the reader must know of the bed times behind the latency and the efficiency."""
    with_bed, unaided = (int(summary[name] or 0) for name in ("nights_with_bed_times", "nights_bed_from_activity"))
    if review.sleep_rule.name == "none":
        return f"Latency and efficiency need bed times ({counted(with_bed, 'night')}). "
    return (
        f"On {unaided:,} of them no press or diary gives the bed time, so latency may be too short. " if unaided else ""
    )


def _clock(minutes: float | None) -> str:
    return EMPTY if minutes is None else clock_text(round(minutes) * MINUTE)


def _sleep(summary: Summary) -> list[FigureLine]:
    lines: list[FigureLine] = [("Sleep", "Mean", "SD")]
    for name, label in CLOCK_TIMES.items():
        lines.append((label, _clock(summary[f"{name}_mean"]), figure(summary[f"{name}_sd_min"])))
    for name, (label, digits) in AMOUNTS.items():
        lines.append((label, figure(summary[f"{name}_mean"], digits), figure(summary[f"{name}_sd"], digits)))
    return lines


def _rhythm(review: Review, analysis: Analysis, summary: Summary) -> list[FigureLine]:
    fit, cosinor = analysis.main_fit, analysis.cosinor

    def window(name: str) -> str:
        level = summary[name]
        return EMPTY if level is None else f"{figure(level, 1)} from {_clock(summary[f'{name}_start'])}"

    return [
        ("Regularity and rhythm", "Value"),
        ("Sleep Regularity Index (SRI)", figure(summary["sri"], 1)),
        ("Sleep timing regularity (STRI)", figure(summary["stri_mean"], 2)),
        ("Social jetlag (min)", figure(summary["social_jetlag_min"])),
        ("Interdaily stability (IS)", figure(summary["interdaily_stability"], 2)),
        ("Intradaily variability (IV)", figure(summary["intradaily_variability"], 2)),
        ("Least active 5 h (L5)", window("l5")),
        ("Most active 10 h (M10)", window("m10")),
        ("Relative amplitude (RA)", figure(summary["relative_amplitude"], 2)),
        ("Cosinor mesor", figure(cosinor.mesor if cosinor else None, 1)),
        ("Cosinor amplitude", figure(cosinor.amplitude if cosinor else None, 1)),
        ("Cosinor acrophase", analysis.acrophase_text(fit, review.clock) if fit else EMPTY),
    ]


def _column(document: Document, lines: list[FigureLine], left: float, right: float) -> None:
    for i, (label, *figures) in enumerate(lines):
        foot, style = document.y + ROW_HEIGHT * (i + 1), CELL if i else COLUMN_HEAD
        document.page.text(left, foot - 3.5, label, style)
        for place, text in enumerate(figures, 1 - len(figures)):
            document.page.text(right + place * FIGURE_WIDTH, foot - 3.5, text, style, align=1)
        document.page.line([(left, foot), (right, foot)], HAIRLINE if i else RULE)
