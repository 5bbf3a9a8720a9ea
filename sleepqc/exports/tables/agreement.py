"""The Agreement page's tables. docs/validation.md and docs/second-review.md give their columns."""

from collections.abc import Iterable
from math import isnan

from sleepqc.exports.table import Cell, to_csv
from sleepqc.validation.methods.run import Validation
from sleepqc.validation.reviewers.comparisons import COMPARISONS
from sleepqc.validation.reviewers.paired import Agreement
from sleepqc.validation.rows import ResultRow

PAIRS = {
    "edge_pairs": "All pairs of edges",
    "night_pairs": "Each night's epoch metrics and sleep totals",
    "epoch_pairs": "Every epoch of the hypnograms",
}
SUMMARIES = {
    "night_summary": "Close and wrong nights",
    "edge_summary": "Error, bias and limits of the edges",
    "variance": "Shares of variance",
    "epoch_summary": "Accuracy, kappa, AUC and the rest",
    "totals_summary": "Bias in sleep time, efficiency and WASO",
    "anova": "Repeated-measures ANOVA",
    "effects": "Paired effect sizes",
    "roc": "Points of the ROC curves",
}
TABLES = PAIRS | SUMMARIES
PAIRED_TABLES = {
    "nights": "Every night, with both sets of times",
    "measures": "ICC, bias and limits",
    "summary": "Counts and shares",
}
PAIRED_FILES = {f"agreement_{name}_{table}.csv": (name, table) for name in COMPARISONS for table in PAIRED_TABLES}


def file_name(table: str) -> str:
    return f"agreement_{table}.csv"


def filled_tables(result: Validation) -> list[str]:
    return [name for name in TABLES if (result.epochs if name == "epoch_pairs" else result.tables[name])]


def table_csv(result: Validation, name: str) -> bytes:
    """One of a validation's `filled_tables`, as CSV."""
    if name != "epoch_pairs":
        return _csv(list(result.tables[name][0]), result.tables[name])
    present = {column for night in result.epochs for column in night.columns}
    methods = [column for method in result.methods for column in (method, f"{method}_margin") if column in present]
    columns = ["recording", "participant", "night", "timestamp", "reference", *methods]
    return _csv(columns, (row for night in result.epochs for row in night.rows()))


def paired_csv(result: Agreement, table: str) -> bytes:
    """One of the `PAIRED_TABLES` as CSV, for a result that has nights."""
    rows = getattr(result, table)
    return _csv(list(rows[0]), rows)


def _csv(columns: list[str], rows: Iterable[ResultRow]) -> bytes:
    return to_csv(columns, ({column: _rounded(row.get(column)) for column in columns} for row in rows))


def _rounded(cell: Cell) -> Cell:
    if not isinstance(cell, float):
        return cell
    return None if isnan(cell) else int(cell) if cell.is_integer() else float(f"{cell:.7g}")
