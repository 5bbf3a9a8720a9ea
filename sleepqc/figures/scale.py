"""The top of a recording's activity axis."""

import numpy as np

from sleepqc.minutes import Minutes


def activity_ceiling(activity: Minutes) -> float:
    """The top of the axis for all of a recording's nights, low enough to show the small movements of sleep."""
    moving = activity.values[activity.values > 0]
    return float(np.percentile(moving, 95)) if len(moving) else 1.0
