"""Which part of the time axis the Wasserstein plots show, and which segment is selected."""

from dataclasses import dataclass, replace

import numpy as np

from sleepqc.clock import DAY, Span
from sleepqc.detectors.wacsaw.steps import Segmentation

FIRST_VIEW_S = 3 * DAY


@dataclass(frozen=True)
class TimeWindow:
    start: int
    end: int
    selected: int | None = None

    @classmethod
    def first(cls, steps: Segmentation, day: Span | None = None) -> "TimeWindow":
        """The opening view, around `day`, but never from before the watch was put on, which would be blank."""
        start = max(steps.span_of(0).start, day.midpoint - FIRST_VIEW_S // 2 if day else steps.start)
        return cls(steps.start, steps.start).showing(steps, start, FIRST_VIEW_S)

    @property
    def shown(self) -> Span:
        return Span(self.start, self.end)

    def showing(self, steps: Segmentation, start: int, seconds: int) -> "TimeWindow":
        """The view of this time, moved and shortened as far as it takes to lie inside the recording."""
        seconds = min(max(seconds, steps.step_s), steps.span.seconds)
        start = min(max(start, steps.start), steps.span.end - seconds)
        return replace(self, start=start, end=start + seconds)

    def stepped(self, steps: Segmentation, by: int) -> "TimeWindow":
        """The view with a later or earlier segment selected. If none was, the count starts at the view's start."""
        if self.selected is None:
            first = np.searchsorted(steps.segments[:, 1], (self.start - steps.start) // steps.step_s, "right")
            wanted = int(first) + by - (by > 0)
        else:
            wanted = self.selected + by
        selected = min(max(wanted, 0), len(steps.segments) - 1)
        view, middle = replace(self, selected=selected), steps.span_of(selected).midpoint
        seconds = self.shown.seconds
        return view if self.shown.holds(middle) else view.showing(steps, middle - seconds // 2, seconds)

    def on_selected(self, steps: Segmentation) -> "TimeWindow":
        """The view of the selected segment, with room for the windows that made its cuts."""
        if self.selected is None:
            return self
        segment = steps.span_of(self.selected)
        wanted = segment.widened(max(segment.seconds // 4, 2 * steps.window * steps.step_s))
        return self.showing(steps, wanted.start, wanted.seconds)
