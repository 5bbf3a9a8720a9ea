"""A variable is a dataclass field that carries its definition, from which the data dictionary and the docs are made."""

from dataclasses import dataclass, field, fields
from typing import Any

# Units that say how a value is written, and what a de-identified table does with it.
TIME = "date and time"  # a device time
DATE = "date"
CLOCK = "clock time"  # minutes since local midnight
INTERVALS = "intervals"  # spans of device time
TEXT = "text"


@dataclass(frozen=True)
class Variable:
    name: str
    unit: str
    meaning: str
    private: bool = False  # a de-identified table leaves it out


def variable(unit: str, meaning: str) -> Any:
    """None, its default, is unknown."""
    return field(default=None, metadata={"unit": unit, "meaning": meaning})


def variables_of(kind: type) -> tuple[Variable, ...]:
    return tuple(Variable(each.name, **each.metadata) for each in fields(kind) if each.metadata)
