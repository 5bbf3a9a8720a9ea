"""The variables that a study publishes, from the episodes as they now stand. `Measured` is the way in."""

from dataclasses import dataclass
from functools import cached_property

from sleepqc.review.review import Review
from sleepqc.study.study import Study
from sleepqc.variables.night import MeasuredNight, measure_nights
from sleepqc.variables.series import Series, load_series
from sleepqc.variables.summary import Summary, summarise

__all__ = ["Measured", "MeasuredNight", "Series", "Summary", "measure"]


@dataclass(frozen=True)
class Measured:
    review: Review
    series: Series | None  # None if the file cannot be read
    reviewed_only: bool = False  # leaves out the nights that no person has decided, in the summary too

    @cached_property
    def nights(self) -> list[MeasuredNight]:
        return measure_nights(self.review, self.series, self.reviewed_only)

    @cached_property
    def summary(self) -> Summary:
        return summarise(self.review, self.series, self.nights)


def measure(study: Study, review: Review, reviewed_only: bool = False) -> Measured:
    return Measured(review, load_series(study, review), reviewed_only)
