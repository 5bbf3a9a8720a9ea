"""The tables that sleepqc writes. A new layout is one file and one line in `FORMATS`."""

from collections.abc import Callable

from sleepqc.exports import history, nights, recordings
from sleepqc.review.study import Study

FORMATS: dict[str, Callable[[Study], bytes]] = {
    "nights": nights.export,
    "recordings": recordings.export,
    "history": history.export,
}
