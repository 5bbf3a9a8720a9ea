"""A table of rounded figures, for the terminal, the dashboard and the saved page alike."""

from dataclasses import dataclass

from sleepqc.validation.rows import ResultRow

EMPTY = "–"


@dataclass(frozen=True)
class DisplayTable:
    title: str
    note: str  # how to read it
    header: list[str]
    rows: list[list[str]]
    reasons: list[str]  # why cells are empty
    text_columns: int = 1


def reasons(rows: list[ResultRow]) -> list[str]:
    return list(dict.fromkeys(row["reason"] for row in rows if row["reason"]))


def number(value: float | None, digits: int = 2) -> str:
    return EMPTY if value is None else f"{value:z.{digits}f}"


def share(value: float | None, digits: int = 0) -> str:
    return EMPTY if value is None else f"{value:.{digits}%}"


def interval(low: float | None, high: float | None, digits: int = 1) -> str:
    return EMPTY if low is None else f"{number(low, digits)} to {number(high, digits)}"
