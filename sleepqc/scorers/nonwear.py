"""Non-wear from minute counts alone, as ActiLife finds it. Both methods also mark very still sleep."""

from dataclasses import dataclass

import numpy as np

from sleepqc.minutes import runs
from sleepqc.recording import FloatArray


@dataclass(frozen=True)
class ChoiSettings:
    length_min: int = 90
    flank_min: int = 30  # of zeros, on both sides of a spike
    spike_min: int = 2


@dataclass(frozen=True)
class TroianoSettings:
    length_min: int = 60
    spike_min: int = 2
    stop_above_counts: float = 100
    consecutive: bool = True  # otherwise `spike_min` limits all of a period's spikes together


CHOI = ChoiSettings()
TROIANO = TroianoSettings()


def choi(counts: FloatArray, settings: ChoiSettings = CHOI) -> list[tuple[int, int]]:
    """The [first, end) minutes of non-wear (Choi et al. 2011). As in ActiLife, a brief lull is part of a spike."""
    still = np.zeros(len(counts), dtype=bool)
    for first, end in runs(counts == 0, settings.spike_min):
        still[first:end] = True
    flanks = runs(still, settings.flank_min)
    flank_firsts, flank_ends = {first for first, _ in flanks}, {end for _, end in flanks}
    for first, end in runs(~still):
        if end - first <= settings.spike_min and first in flank_ends and end in flank_firsts:
            still[first:end] = True
    return runs(still, settings.length_min)


def troiano(counts: FloatArray, settings: TroianoSettings = TROIANO) -> list[tuple[int, int]]:
    """The [first, end) minutes of non-wear (Troiano et al. 2008). A period begins and ends with a zero."""
    zeros = runs(counts == 0)
    periods = []
    i = 0
    while i < len(zeros):
        last = _last_joined(counts, zeros, i, settings)
        if zeros[last][1] - zeros[i][0] >= settings.length_min:
            periods.append((zeros[i][0], zeros[last][1]))
            i = last
        i += 1
    return periods


def _last_joined(counts: FloatArray, zeros: list[tuple[int, int]], first: int, settings: TroianoSettings) -> int:
    """The last run of zeros that tolerable spikes join to the run numbered `first`."""
    tally = 0
    for i in range(first, len(zeros) - 1):
        spike = counts[zeros[i][1] : zeros[i + 1][0]]
        tally = len(spike) + (0 if settings.consecutive else tally)
        if tally > settings.spike_min or spike.max() > settings.stop_above_counts:
            return i
    return len(zeros) - 1
