"""The definition of a variable, which a dataclass field carries, and from which the data dictionary is made."""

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
    """A dataclass field with its unit and meaning. Its default, None, means unknown."""
    return field(default=None, metadata={"unit": unit, "meaning": meaning})


def variables_of(kind: type) -> tuple[Variable, ...]:
    return tuple(Variable(each.name, **each.metadata) for each in fields(kind) if each.metadata)
