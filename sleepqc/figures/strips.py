"""Phone use and labelled intervals as coloured minutes, which the night's lanes and the double plot share."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sleepqc.ancillary import Labelled
from sleepqc.clock import MINUTE
from sleepqc.minutes import Minutes
from sleepqc.review.review import Review

PHONE = {"No phone data": "#d5d9e0", "Phone in use": "#14814a"}
LABEL_COLOURS = ("#f0d9a8", "#56b4e9", "#e07b39", "#5fbf9f", "#9b7bc4", "#b5b53c")
OTHER_LABELS = "#9aa1ad"


@dataclass(frozen=True)
class Strip:
    name: str
    codes: Minutes  # 0 for nothing, else the place in `keys`, counted from 1
    keys: Sequence[tuple[str, str]]  # words and colour


def label_colours(intervals: Sequence[Labelled]) -> dict[str, str]:
    """A colour for each label that holds much time. The first, which is mostly home, gets the quietest."""
    seconds: Counter[str] = Counter()
    for each in intervals:
        seconds[each.label] += each.span.seconds
    return {label: colour for (label, _), colour in zip(seconds.most_common(), LABEL_COLOURS, strict=False)}


def strips(review: Review) -> list[Strip]:
    found = []
    if review.phone:
        minutes = review.phone.minutes
        codes = np.select([np.isnan(minutes.values), minutes.values > 0], [1, 2], 0)
        found.append(Strip("Phone", Minutes(minutes.start, codes), list(PHONE.items())))
    for name, intervals in review.intervals.items() if review.analysis else ():
        found.append(_labels(name, intervals, review))
    return found


def _labels(name: str, intervals: Sequence[Labelled], review: Review) -> Strip:
    whole = review.wearer.span or intervals[0].span
    colours, codes = label_colours(intervals), Minutes(whole.start, np.zeros(whole.seconds // MINUTE))
    numbers = {label: number for number, label in enumerate(colours, 1)}
    for each in intervals:
        codes.values[codes.indices(each.span)] = numbers.get(each.label, len(numbers) + 1)
    others = [("Other", OTHER_LABELS)] if any(each.label not in colours for each in intervals) else []
    return Strip(name, codes, [*colours.items(), *others])
