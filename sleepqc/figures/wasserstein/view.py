"""Which part of the time axis the Wasserstein plots show, and which cut or segment is picked."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace

import numpy as np

from sleepqc.clock import Span
from sleepqc.detectors.wacsaw.steps import Segmentation
from sleepqc.figures.sleeps import in_view, within


@dataclass(frozen=True)
class TimeWindow:
    shown: Span
    picked: Span | None = None  # a segment, or a cut, which has no length

    def showing(self, steps: Segmentation, span: Span) -> "TimeWindow":
        return replace(self, shown=within(span, steps.span))

    def clicked(self, steps: Segmentation, time: int, reach_s: int) -> "TimeWindow":
        """The view with the nearest cut within reach picked, or else the segment at that time."""
        if (cut := steps.cut_near(time, reach_s)) is not None:
            return replace(self, picked=Span(cut, cut))
        segment = steps.segment_at(time)
        return replace(self, picked=None if segment is None else steps.span_of(segment))

    def stepped(self, steps: Segmentation, by: int) -> "TimeWindow":
        """The view with a later or earlier cut or segment picked. If none was, the count starts at the view's start."""
        cuts = map(steps.time, np.intersect1d(steps.cuts, steps.segments[:, 0]))
        every = sorted([*map(steps.span_of, range(len(steps.segments))), *(Span(cut, cut) for cut in cuts)])
        here = self.picked or Span(self.shown.start, self.shown.start)
        wanted = bisect_right(every, here) + by - 1 if by > 0 else bisect_left(every, here) + by
        picked = every[min(max(wanted, 0), len(every) - 1)]
        return TimeWindow(in_view(self.shown, picked, steps.span), picked)

    def on_picked(self, steps: Segmentation) -> "TimeWindow":
        """The view of what is picked, with room for the windows that made its cuts."""
        if not self.picked:
            return self
        return self.showing(steps, self.picked.widened(max(self.picked.seconds // 4, 2 * steps.window * steps.step_s)))
