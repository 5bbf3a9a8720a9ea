"""A test of real variation, since rounding error would otherwise pass for a tiny variance and a huge statistic."""

import numpy as np

from sleepqc.recording import FloatArray

NOISE = 1e-9  # far below any difference between minutes, percentages or shares


def varies(values: FloatArray) -> bool:
    return values.size > 1 and bool(np.ptp(values) > NOISE)
