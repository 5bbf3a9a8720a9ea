"""A validation in words and rounded figures, the same for the terminal, the dashboard and the saved page."""

from sleepqc.clock import EDGES
from sleepqc.stats.classification import METRICS
from sleepqc.text import counted
from sleepqc.validation.display import EMPTY, DisplayTable, interval, number, reasons, share
from sleepqc.validation.methods.edges import CLOSE_MIN, WRONG_MIN
from sleepqc.validation.methods.run import Validation
from sleepqc.validation.rows import ResultRow, having

NAMES = {
    **{metric: metric.capitalize() for metric in METRICS},
    "f1": "F1",
    "mcc": "MCC",
    "onset": "Onset",
    "offset": "Offset",
    "tst_min": "Total sleep time (min)",
    "efficiency_percent": "Efficiency (%)",
    "waso_min": "WASO (min)",
}


def title(result: Validation) -> str:
    without = f" ({counted(result.excluded, 'excluded recording')} left out)" if result.excluded else ""
    return f"Agreement with {result.label}, in {counted(result.recordings, 'recording')}{without}"


def verdicts(result: Validation) -> list[str]:
    """The first of each ranking, as a sentence."""
    sentences = []
    for best in [row for row in result.tables["night_summary"] if row["close"]][:1]:
        sentences.append(
            f"Most nights close: {_label(result, best)}, with {best['close_share']:.0%} of "
            f"{counted(best['nights'], 'night')} close and {best['wrong_share']:.0%} wrong."
        )
    for best in [row for row in result.tables["epoch_summary"] if row["kappa"] is not None][:1]:
        sentences.append(
            f"Best epoch by epoch: {_label(result, best)}, with a kappa of {number(best['kappa'])} "
            f"over {counted(best['nights'], 'night')}."
        )
    return sentences


def night_ranking(result: Validation) -> DisplayTable:
    summary, by_press = result.tables["night_summary"], result.reference == "markers"
    header = ["Method", "Nights", "Close", "Wrong", "Onset error", "Offset error"]
    header += ["Edges unmatched", "Presses unmatched"] if by_press else ["Not found"]
    rows = []
    for row in summary:
        errors = [having(result.tables["edge_summary"], method=row["method"], edge=edge)[0] for edge in EDGES]
        cells = [_label(result, row), f"{row['nights']:,}", share(row["close_share"]), share(row["wrong_share"])]
        cells += [
            f"{number(each['median_abs_error'], 1)} min (n={each['n']})" if each["n"] else EMPTY for each in errors
        ]
        if by_press:
            cells += [f"{row[f'{kind}_unmatched']:,} of {row[kind]:,}" for kind in ("edges", "presses")]
        else:
            cells.append(f"{row['not_found']:,}")
        rows.append(cells)
    note = (
        f"Close: both edges within {CLOSE_MIN} min. Wrong: an edge off by over {WRONG_MIN} min"
        f"{'' if by_press else ', or the night not found'}. Errors are medians, early or late."
    )
    return DisplayTable("Nights", note, header, rows, reasons(summary))


def epoch_ranking(result: Validation) -> DisplayTable:
    summary = result.tables["epoch_summary"]
    rows = [
        [
            *(_label(result, row), f"{row['nights']:,}", f"{row['epochs']:,}"),
            *(number(row[metric]) for metric in METRICS),
            f"({number(row['auc'])})" if row["auc_from"] == "labels" and row["auc"] else number(row["auc"]),
        ]
        for row in summary
    ]
    note = (
        "Ranked by kappa: 1 is full agreement, and 0 is chance. Sensitivity is the share of sleep that is found, "
        "specificity that of wake. An AUC in brackets rests on labels alone, which makes it lower. "
        "Time off the wrist is left out."
    )
    header = ["Method", "Nights", "Epochs", *(NAMES[metric] for metric in METRICS), "AUC"]
    return DisplayTable("Epochs", note, header, rows, reasons(summary))


def statistics(result: Validation) -> list[DisplayTable]:
    tables = [
        edge_limits(result),
        variance(result),
        _by_person(result),
        _limits(result, "totals_summary", "variable", "Sleep time, efficiency and WASO", "Positive is too high."),
        _anova(result),
        _effects(result),
    ]
    return [table for table in tables if table.rows]


def edge_limits(result: Validation) -> DisplayTable:
    note = "In minutes; positive is late."
    return _limits(result, "edge_summary", "edge", "Bias and limits of the edges", note)


def _limits(result: Validation, table: str, of: str, heading: str, note: str) -> DisplayTable:
    summary = result.tables[table]
    rows = [
        [
            *(_label(result, row), NAMES[row[of]], f"{row['n']:,}", number(row["bias"], 1)),
            *(interval(row["bias_low"], row["bias_high"]), interval(row["lower_limit"], row["upper_limit"])),
            *(number(row["slope"]), _small(row["slope_p"])),
        ]
        for row in summary
    ]
    header = ["Method", of.capitalize(), "n", "Bias", "95% interval", "Limits of agreement", "Slope", "p"]
    note += " The slope of the difference on the mean is the proportional bias. Nights are taken as independent."
    return DisplayTable(heading, note, header, rows, reasons(summary), 2)


def variance(result: Validation) -> DisplayTable:
    summary, parts = result.tables["variance"], ("method", "person", "night", "residual")
    rows = [
        [
            *(_label(result, row), NAMES[row["edge"]], f"{row['nights']:,}", f"{row['people']:,}"),
            *(share(row[f"{part}_share"], 1) for part in parts),
        ]
        for row in summary
    ]
    header = ["Method", "Edge", "Nights", "People", "Due to method", "Person", "Night", "Residual"]
    note = "Of the clock times of a method and the reference together. Their disagreement is method plus residual."
    return DisplayTable("Shares of variance", note, header, rows, reasons(summary), 2)


def _by_person(result: Validation) -> DisplayTable:
    rows = [
        [
            *(_label(result, row), f"{row['people']:,}"),
            *(f"{number(row[f'{metric}_mean'])} ({number(row[f'{metric}_sd'])})" for metric in METRICS),
        ]
        for row in result.tables["epoch_summary"]
    ]
    header = ["Method", "People", *(NAMES[metric] for metric in METRICS)]
    return DisplayTable("Epochs by participant", "The mean and, in brackets, the standard deviation.", header, rows, [])


def _anova(result: Validation) -> DisplayTable:
    summary = [row for row in result.tables["anova"] if row["methods"] > 1]
    rows = [
        [
            *(row["family"].capitalize(), NAMES[row["metric"]], f"{row['n']:,}", number(row["f"], 1)),
            f"{row['df_method']},\u00a0{row['df_error']}" if row["df_method"] else EMPTY,
            *(number(row["epsilon"]), _small(row["p"]), number(row["partial_eta_squared"])),
            *(number(row["generalised_eta_squared"]), _small(row["mauchly_w"]), _small(row["mauchly_p"])),
        ]
        for row in summary
    ]
    header = ["Among", "Metric", "People", "F", "df", "Epsilon", "p", "Partial η²", "Generalised η²"]
    header += ["Mauchly's W", "Mauchly's p"]
    note = (
        "Whether the methods differ. p has the Greenhouse-Geisser correction, which multiplies df by epsilon; a small "
        "p in Mauchly's test shows that it is needed. Generalised eta squared (η²) is the methods' share of all the "
        "variance, and partial leaves out that between people."
    )
    return DisplayTable("Repeated-measures ANOVA", note, header, rows, reasons(summary), 2)


def _effects(result: Validation) -> DisplayTable:
    summary = having(result.tables["effects"], metric="kappa")
    rows = [
        [
            *(result.methods[row["first"]].label, result.methods[row["second"]].label, f"{row['n']:,}"),
            *(number(row["difference"], 3), number(row["hedges_g"]), number(row["cohens_dz"]), _small(row["p"])),
        ]
        for row in summary
    ]
    header = ["First", "Second", "People", "Difference", "Hedges' g", "Cohen's dz", "p"]
    note = "Positive favours the first. p has Bonferroni's correction. The table of effects has the other metrics."
    return DisplayTable("Effect sizes for kappa", note, header, rows, reasons(summary), 2)


def _label(result: Validation, row: ResultRow) -> str:
    return result.methods[row["method"]].label


def _small(value: float | None) -> str:
    return "<0.001" if value is not None and value < 0.001 else number(value, 3)
