"""Long series thinned for drawing, without losing a peak."""

import numpy as np

from sleepqc.recording import FloatArray


def min_max(values: FloatArray, bucket: int) -> FloatArray:
    """The lowest and then the highest value of each `bucket` values. Only a bucket of nothing but NaN gives NaN."""
    starts = np.arange(0, len(values), bucket)
    return np.column_stack([np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)]).ravel()


def decimated(values: FloatArray, first: int, end: int, buckets: int) -> tuple[int, float, FloatArray]:
    """About two points a bucket for `values[first:end]`: the index of the first, their spacing, and the points.

    Buckets start at multiples of their size, so that the outline does not flicker as the view is panned.
    """
    bucket = -(-(end - first) // buckets)
    if bucket <= 2:
        return first, 1, values[first:end]
    first -= first % bucket
    return first, bucket / 2, min_max(values[first:end], bucket)
