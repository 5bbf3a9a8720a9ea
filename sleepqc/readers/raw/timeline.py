"""Chunks as a file gives them, checked and recut into pieces of whole minutes counted from the first sample."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from sleepqc.clock import DAY, MINUTE, to_datetime
from sleepqc.errors import UnreadableError
from sleepqc.readers.raw.samples import Samples
from sleepqc.tables import limits
from sleepqc.text import counted

MARGIN_S = 3  # a rolling median looks this far beyond its piece
JITTER_S = 1.0  # a time that steps back by less is imprecise rather than wrong
MAX_BACKWARD_SHARE = 0.1
MAX_G = 250.0

# Times near 2e9 s carry rounding errors, which must not push a sample into the second before its own.
_ROUNDING_S = 1e-5


@dataclass(frozen=True, eq=False)
class Piece:
    first_minute: int
    minutes: int
    samples: Samples  # times in seconds from the piece's start; they reach MARGIN_S beyond both ends


class Timeline:
    """Checks chunks and cuts them into pieces. Its attributes describe the chunks seen so far."""

    def __init__(self) -> None:
        self.rows = 0
        self.origin = 0.0  # device time of the first sample
        self.last_s = -1.0  # counted from the origin
        self._empty_s = 0.0
        self._impossible = 0
        self._backward = 0
        self._first_backward_s = 0.0

    def pieces(self, chunks: Iterable[Samples], minutes: int) -> Iterator[Piece]:
        """The pieces that hold samples. They do not depend on where the chunks were cut."""
        length_s = minutes * MINUTE
        held: list[Samples] = []
        number = 0
        for chunk in filter(len, map(self._checked, chunks)):
            held.append(chunk)
            while held[-1].times[-1] >= (number + 1) * length_s + MARGIN_S:
                piece, rest = _cut(Samples.joined(held), number * minutes, minutes)
                yield piece
                held = [rest]
                number = max(number + 1, int(rest.times[0] // length_s))
        while held and len(held[-1]) and held[-1].times[-1] >= number * length_s:
            piece, rest = _cut(Samples.joined(held), number * minutes, minutes)
            yield piece
            held, number = [rest], number + 1

    def notices(self) -> list[str]:
        """The notices about what was repaired. Refuses a file with too much to repair."""
        notices = []
        if self._impossible:
            notices.append(f"Marked as missing: {counted(self._impossible, 'sample')} above {MAX_G:g} g.")
        if not self._backward:
            return notices
        when = self.when(self._first_backward_s)
        if self._backward > MAX_BACKWARD_SHARE * self.rows:
            raise UnreadableError(f"The times go back after {when}. Keep one recording in a file, in time order.")
        return [*notices, f"Left out {counted(self._backward, 'sample')} whose time goes back, first after {when}."]

    def when(self, second: float) -> str:
        return f"{to_datetime(int(self.origin + second)):%Y-%m-%d %H:%M}"

    def _checked(self, chunk: Samples) -> Samples:
        """The chunk without missing samples, and with times from the origin that never go back."""
        self.rows += len(chunk) * chunk.stored + chunk.repeats
        if not len(chunk):
            return chunk
        if self.last_s < 0:
            self.origin, self.last_s = float(chunk.times[0]), 0.0
        times = chunk.times - self.origin + _ROUNDING_S
        steps = np.diff(times, prepend=self.last_s)
        usable = np.asarray((np.abs(chunk.xyz) <= MAX_G).all(axis=0))
        if not usable.all():
            self._impossible += int((np.abs(chunk.xyz) > MAX_G).any(axis=0).sum())
        if steps.min() < 0:
            reached = np.maximum(np.maximum.accumulate(times), self.last_s)
            backward = times < reached - JITTER_S
            if backward.any() and not self._backward:
                self._first_backward_s = reached[backward.argmax()]
            self._backward += int(backward.sum())
            usable &= ~backward
            times, steps = reached, np.diff(reached, prepend=self.last_s)
        self._empty_s += steps[steps > MINUTE].sum()
        if self._empty_s > limits.MAX_RAW_EMPTY_DAYS * DAY:
            after = times[steps.argmax()]
            raise UnreadableError(
                f"The times jump from {self.when(after - steps.max())} to {self.when(after)}. "
                "Correct the date, or split the file there."
            )
        self.last_s = float(times[-1])
        if self.last_s > limits.MAX_RAW_DAYS * DAY:
            raise UnreadableError(f"The samples span more than {limits.MAX_RAW_DAYS} days. Split the file.")
        chunk = replace(chunk, times=times)
        return chunk if usable.all() else chunk[usable]


def _cut(held: Samples, first_minute: int, minutes: int) -> tuple[Piece, Samples]:
    """A piece, and the samples that later pieces need."""
    start_s, end_s = first_minute * MINUTE, (first_minute + minutes) * MINUTE
    kept_from, stop = np.searchsorted(held.times, [end_s - MARGIN_S, end_s + MARGIN_S])
    inside = held[:stop]
    return Piece(first_minute, minutes, replace(inside, times=inside.times - start_s)), held[kept_from:]
