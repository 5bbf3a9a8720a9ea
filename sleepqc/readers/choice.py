"""Columns that a user picked for tables whose names sleepqc does not know."""

from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel, ConfigDict


class ColumnChoice(BaseModel):
    """Stored in sleepqc.toml. It applies to every table with this header. Each role names a column, or is empty."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    header: tuple[str, ...]  # `Column 1`, `Column 2` and so on for a table that has none
    timestamp: str = ""  # date and time, or the time alone beside `date`
    date: str = ""
    activity: str = ""
    x: str = ""
    y: str = ""
    z: str = ""
    light: str = ""
    marker: str = ""
    offwrist: str = ""
    temperature: str = ""


@dataclass(frozen=True)
class Preview:
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # the first few, as wide as the header
    guess: dict[str, str]  # column names by role, as far as they can be told


def preview(path: Path) -> Preview | None:
    """None if the file is in a vendor's format or holds no table. Never raises."""
    return None
