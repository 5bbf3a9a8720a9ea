"""Which moment a typed clock time means. assets/recording/time.mjs does the same for naps and marks."""

from sleepqc.clock import DAY, clock_text, parse_clock
from sleepqc.review.edits.request import EditError
from sleepqc.zone import LocalClock


def typed_times(text: str, present: int, clock: LocalClock) -> tuple[int, int]:
    """The nearest time with this reading, and the one a day from it. `01:30 GMT` picks one pass of a repeated hour."""
    tidy = " ".join(text.upper().split())
    head, _, tail = tidy.rpartition(" ")
    named = tail in {step.abbreviation for step in clock.steps}
    if (clock_s := parse_clock(head if named else tidy)) is None:
        raise EditError(f"“{text}” is not a time. Type it like 23:15 or 11:15 pm.")
    now = clock.local(present)
    earlier = now - (now - clock_s) % DAY
    nearest, further = sorted((earlier, earlier + DAY), key=lambda local: abs(local - now))
    if not (readings := clock.readings(nearest)):
        raise EditError(f"There was no {clock_text(nearest)} that night, because the clocks went forward.")
    meant = [time for time in readings if (step := clock.step(time)) and step.abbreviation == tail]
    return min(meant or readings, key=lambda time: abs(time - present)), clock.device(further)
