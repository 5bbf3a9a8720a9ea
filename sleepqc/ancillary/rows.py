"""The cells under a heading. Only its columns are kept, so no later step or message can hold a coordinate."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from sleepqc.ancillary.coordinates import looks_like_one
from sleepqc.ancillary.headings import Heading
from sleepqc.errors import UnreadableError
from sleepqc.recording import BoolArray, IntArray
from sleepqc.tables import cells

_SHIFTED = "Left out. The values do not line up with the header's names. Look for a stray or missing separator."


@dataclass
class AncillaryRows:
    heading: Heading
    lines: IntArray
    columns: dict[int, list[str]]
    faults: dict[str, list[int]]  # the lines that have each

    def __getitem__(self, role: str) -> list[str]:
        return self.columns[self.heading.roles[role]]

    def __contains__(self, role: str) -> bool:
        return role in self.heading.roles

    def report(self, bad: BoolArray, cause: str) -> None:
        if bad.any():
            self.faults.setdefault(cause, []).extend(self.lines[bad].tolist())


def rows_under(heading: Heading, text: str) -> AncillaryRows:
    width, wanted = len(heading.names), [*heading.roles.values(), *heading.values]
    numbers, kept, faults = [], [], defaultdict(list)
    for line in heading.over(text).lines():
        if line.fault:
            raise UnreadableError(line.fault)
        own = [line.text(at).removeprefix("'") for at in wanted]
        if len(line.cells) != width and _is_shifted(line.cells[width:], own, heading):
            faults[_SHIFTED].append(line.number)
        else:
            numbers.append(line.number)
            kept += own
    columns = {at: kept[i :: len(wanted)] for i, at in enumerate(wanted)}
    return AncillaryRows(heading, np.array(numbers, np.int64), columns, dict(faults))


def _is_shifted(surplus: list[str], own: list[str], heading: Heading) -> bool:
    return not all(map(cells.is_missing, surplus)) or (heading.has_coordinates and any(map(looks_like_one, own)))
