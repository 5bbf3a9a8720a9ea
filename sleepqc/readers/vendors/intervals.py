"""The rest, sleep and excluded intervals that a maker's software left in a file."""

from dataclasses import replace

from sleepqc.clock import Span
from sleepqc.recording import Recording, VendorIntervals


def added(recording: Recording, found: VendorIntervals) -> Recording:
    """The recording with the intervals in order and cut to its data. A trimmed export lists many beyond it."""
    data = recording.span

    def inside(spans: tuple[Span, ...]) -> tuple[Span, ...]:
        cut = {span.clipped(data) for span in spans}
        return tuple(sorted(span for span in cut if span.seconds > 0))

    kinds = inside(found.sleep), inside(found.rest), inside(found.excluded)
    return replace(recording, intervals=VendorIntervals(found.software, *kinds) if any(kinds) else None)
