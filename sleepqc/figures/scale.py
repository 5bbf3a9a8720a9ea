"""The top of a recording's activity axis."""

import numpy as np

from sleepqc.minutes import Minutes


def activity_ceiling(activity: Minutes) -> float:
    """The same for all of a recording's nights, and low enough that the small movements of sleep can be seen."""
    moving = activity.values[activity.values > 0]
    return float(np.percentile(moving, 95)) if len(moving) else 1.0
