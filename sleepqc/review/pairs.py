"""A night as the first and the second reviewer each decided it."""

from dataclasses import dataclass
from datetime import date

from sleepqc.review.nights import Night


@dataclass(frozen=True)
class NightPair:
    first: Night
    second: Night

    @property
    def apart_s(self) -> int | None:
        """At the edge where they are further apart. None unless both have a sleep."""
        one, other = self.first.sleep, self.second.sleep
        return max(abs(one.start - other.start), abs(one.end - other.end)) if one and other else None

    def differs(self, tolerance_s: int) -> bool:
        """In their verdict, at an edge of the main sleep, or in the length of the day's naps."""
        if abs(self.first.nap_s - self.second.nap_s) > tolerance_s:
            return True
        if self.apart_s is None:
            return self.first.status != self.second.status
        return self.apart_s > tolerance_s


def pair_up(first: list[Night], second: list[Night]) -> dict[date, NightPair]:
    """The nights that both have decided."""
    seconds = {night.date: night for night in second if night.decided}
    return {
        night.date: NightPair(night, seconds[night.date]) for night in first if night.decided and night.date in seconds
    }
