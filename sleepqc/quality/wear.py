"""When the watch was worn, and the unbroken stretches on which detectors run."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from sleepqc.clock import MINUTE, Span
from sleepqc.detectors.dpsleep.settings import DPSLEEP
from sleepqc.detectors.dpsleep.wrist import wrist_off
from sleepqc.minutes import Minutes, runs, sum_to_minutes
from sleepqc.recording import BoolArray, Recording


@dataclass(frozen=True)
class WearSettings:
    zero_below: float = 0.1  # counts per epoch
    gap_min: int = 120
    room_below_c: float = 27.0  # a covered wrist is at 30 to 35, a summer room at up to 26
    cool_still_min: int = 60
    still_share: float = 0.02  # of the recording's 90th percentile, so that any device's scale will do
    still_window_min: int = 15  # a running median, because a watch on a table is jolted now and then
    longest_still_sleep_min: int = 180
    screening_min: int = 5760


WEAR = WearSettings()


@dataclass(frozen=True)
class Wear:
    """When a recording was worn and when it was not. Each kind of span is in order."""

    off_wrist: tuple[Span, ...]
    missing: tuple[Span, ...]  # no counts, although the device did not report being off the wrist
    stretches: tuple[Span, ...]  # between gaps
    maybe_off_wrist: tuple[Span, ...] = ()  # worth a flag, but it may be very still sleep, so it counts as worn
    only_zeros: tuple[Span, ...] = ()  # those of `off_wrist` that are short and have no other sign of it

    @property
    def not_worn(self) -> tuple[Span, ...]:
        return self.off_wrist + self.missing

    @property
    def longest_stretch_min(self) -> int:
        return max((stretch.seconds for stretch in self.stretches), default=0) // MINUTE

    @property
    def passes_screening(self) -> bool:
        """Whether there are four unbroken days. Chen & Sun reject a recording without; here it is only a flag."""
        return self.longest_stretch_min >= WEAR.screening_min

    def not_worn_s(self, span: Span) -> int:
        return sum(map(span.overlap, self.not_worn_near(span)))

    def not_worn_near(self, span: Span) -> list[Span]:
        """The stretches off wrist or missing that reach into the span, uncut."""
        return [*span.overlapping(self.off_wrist), *span.overlapping(self.missing)]


def detect_wear(
    recording: Recording,
    off_wrist_sd_g: float = DPSLEEP.off_wrist_sd_g,
    marked_off: Sequence[Span] = (),
    marked_worn: Sequence[Span] = (),
) -> Wear:
    """A recording's wear: off wrist is the device's flag, an hour still at room temperature, or longer stillness.

    For counts that is two hours of zeros, and for raw data DPSleep's rule. A reviewer's marks overrule all that, but
    epochs without counts that are marked as worn are still missing.
    """
    off = _cool_and_still(recording, off_wrist_sd_g)
    if recording.off_wrist is not None:
        off |= recording.off_wrist
    zero = maybe = np.zeros_like(off)
    if recording.raw:
        removed, maybe = wrist_off(recording.raw.sd, off_wrist_sd_g)
        off |= removed
    else:
        zero = recording.activity < WEAR.zero_below
    missing = np.isnan(recording.activity) & ~off
    signs = off | missing
    off = (off | _long_runs(signs | zero, WEAR.gap_min, recording.epoch_s)) & ~missing
    off_by_hand, worn_by_hand = _epochs_in(marked_off, recording), _epochs_in(marked_worn, recording)
    off, signs = (off | off_by_hand) & ~worn_by_hand, signs | off_by_hand
    missing = np.isnan(recording.activity) & ~off
    gap = _long_runs(off | missing, WEAR.gap_min, recording.epoch_s)

    def spans(mask: BoolArray) -> tuple[Span, ...]:
        return tuple(recording.span_of(first, end) for first, end in runs(mask))

    return Wear(
        off_wrist=spans(off),
        missing=spans(missing),
        stretches=spans(~gap),
        maybe_off_wrist=spans(maybe & ~(off | missing | worn_by_hand)),
        only_zeros=tuple(
            span
            for (first, end), span in zip(runs(off), spans(off), strict=True)
            if span.seconds <= WEAR.longest_still_sleep_min * MINUTE and not signs[first:end].any()
        ),
    )


def worn_activity(recording: Recording, wear: Wear) -> tuple[Minutes, tuple[Minutes, ...]]:
    """A `DetectorInput`'s `counts` and `stretches`. As for the CircaCP authors, a stretch is grouped on its own."""
    filled = np.nan_to_num(recording.activity)

    def minutes(span: Span) -> Minutes:
        first, end = ((time - recording.start) // recording.epoch_s for time in (span.start, span.end))
        return Minutes(span.start, sum_to_minutes(filled[first:end], recording.epoch_s))

    counts = minutes(recording.span)
    counts.values[counts.mask(wear.not_worn)] = np.nan
    return counts, tuple(minutes(span) for span in wear.stretches if span.seconds >= MINUTE)


def _cool_and_still(recording: Recording, off_wrist_sd_g: float) -> BoolArray:
    if recording.temperature is None:
        return np.zeros(len(recording.activity), dtype=bool)
    window = WEAR.still_window_min * MINUTE // recording.epoch_s | 1
    if recording.raw:
        # A sensor's noise keeps raw activity above any small share of the waking level.
        spread = np.nan_to_num(np.linalg.norm(recording.raw.sd, axis=1))
        still = scipy.ndimage.median_filter(spread, window) < off_wrist_sd_g
    else:
        counts = np.nan_to_num(recording.activity)
        still = scipy.ndimage.median_filter(counts, window) <= WEAR.still_share * np.percentile(counts, 90)
    return _long_runs(still & (recording.temperature < WEAR.room_below_c), WEAR.cool_still_min, recording.epoch_s)


def _epochs_in(spans: Sequence[Span], recording: Recording) -> BoolArray:
    inside = np.zeros(len(recording.activity), dtype=bool)
    for span in spans:
        first, end = (max(round((time - recording.start) / recording.epoch_s), 0) for time in (span.start, span.end))
        inside[first:end] = True
    return inside


def _long_runs(mask: BoolArray, at_least_min: int, epoch_s: int) -> BoolArray:
    kept = np.zeros_like(mask)
    for first, end in runs(mask, -(-at_least_min * MINUTE // epoch_s)):
        kept[first:end] = True
    return kept
