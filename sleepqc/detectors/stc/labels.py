"""Sleep and wake, minute by minute, from the curve's rough nights."""

import numpy as np

from sleepqc.detectors.cosinor import rough_edges
from sleepqc.detectors.gamma import ChangeSearch
from sleepqc.detectors.stc.settings import STC, STCSettings
from sleepqc.recording import BoolArray, FloatArray


def refined_sleep(counts: FloatArray, rough: BoolArray, settings: STCSettings = STC) -> BoolArray:
    """Moves each rough edge to the gamma change point between the point before it and the next rough edge.

    The paper runs PELT with a penalty that it does not give, and keeps one point; this takes the best single split.
    """
    guides = rough_edges(rough, settings.end_margin_min)
    if not guides:
        return np.full(len(counts), rough[len(counts) // 2])
    search, points = ChangeSearch(counts, edge_penalty=0, offset=settings.count_offset), [0]
    for guide, end in zip(guides, [*guides[1:], len(counts)], strict=True):
        found = search.change_point(points[-1], end)
        points.append(points[-1] + found if found else guide)
    states = (np.arange(len(points)) % 2 == 1) == rough[guides[0]]
    return np.repeat(states, np.diff([*points, len(counts)]))
