"""The cells under a heading. Only its columns are kept, so no later step or message can hold a coordinate."""

import csv
import io
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from sleepqc.ancillary.coordinates import looks_like_one
from sleepqc.ancillary.headings import Heading
from sleepqc.errors import UnreadableError
from sleepqc.recording import BoolArray, IntArray
from sleepqc.tables import cells

_END = "end"  # an added line, swallowed by a quotation that is never closed
_UNCLOSED = "A quotation mark is never closed, which hides the rest of the file. Remove it."
_SHIFTED = "Left out. The values do not line up with the header's names. Look for a stray or missing separator."


@dataclass
class AncillaryRows:
    heading: Heading
    lines: IntArray
    columns: dict[int, list[str]]
    faults: dict[str, list[int]] = field(default_factory=dict)  # the lines that have each

    def __getitem__(self, role: str) -> list[str]:
        return self.columns[self.heading.roles[role]]

    def __contains__(self, role: str) -> bool:
        return role in self.heading.roles

    def report(self, bad: BoolArray, cause: str) -> None:
        if bad.any():
            self.faults.setdefault(cause, []).extend(self.lines[bad].tolist())


def rows_under(heading: Heading, text: str) -> AncillaryRows:
    header, wanted = heading.header, [*heading.roles.values(), *heading.values]
    width, lines, kept, faults = len(header.keys), [], [], defaultdict(list)
    body = chain(io.StringIO(text[header.body_at :]), [_END])
    reader, row = csv.reader(body, delimiter=header.delimiter, skipinitialspace=True), [""]
    try:
        for row in reader:
            if row == [_END] or not "".join(row).strip():
                continue
            own = [row[at].strip().removeprefix("'") if at < len(row) else "" for at in wanted]
            if len(row) != width and _is_shifted(row[width:], own, heading):
                faults[_SHIFTED].append(header.line + reader.line_num)
            elif own[0] != header.names[wanted[0]]:  # files that were pasted together repeat their header
                lines.append(header.line + reader.line_num)
                kept.append(own)
    except csv.Error:
        raise UnreadableError(_UNCLOSED) from None
    if row != [_END]:
        raise UnreadableError(_UNCLOSED)
    columns = {at: [own[i] for own in kept] for i, at in enumerate(wanted)}
    return AncillaryRows(heading, np.array(lines, np.int64), columns, dict(faults))


def _is_shifted(surplus: list[str], own: list[str], heading: Heading) -> bool:
    return not all(map(cells.is_missing, surplus)) or (heading.has_coordinates and any(map(looks_like_one, own)))
