"""Everything that sleepqc works out from one recording, before any reviewer has seen it."""

import io
from dataclasses import dataclass, replace

import numpy as np

from sleepqc.clock import DAY, HOUR, NOON, Days, Span
from sleepqc.detectors import DEFAULT_DETECTOR, DETECTORS
from sleepqc.detectors.circacp import Fit
from sleepqc.detectors.cosinor import fit_cosinor
from sleepqc.detectors.interface import Skipped
from sleepqc.minutes import Minutes, sum_to_minutes
from sleepqc.quality.ch import CHScore, ch_score
from sleepqc.quality.flags import FlaggedSleep, flag_proposals
from sleepqc.quality.wear import Wear, detect_wear, worn_activity
from sleepqc.recording import IntArray, Recording

DAY_REST = Span(8 * HOUR, 20 * HOUR)  # someone whose rhythm has its trough in these hours rests by day
EARLIEST_BOUNDARY_S = 4 * HOUR  # a day that begins before this is named by the evening before


@dataclass(frozen=True)
class ScoredFit:
    fit: Fit
    ch: CHScore | None


@dataclass(frozen=True)
class Analysis:
    """Small enough to hold for every recording of a study. The series themselves are in `Signals`."""

    format: str
    device: str
    epoch_s: int
    span: Span
    notices: tuple[str, ...]
    wear: Wear
    days: Days
    detector: str
    sleep: tuple[FlaggedSleep, ...]
    reason: str  # why `sleep` is empty
    fits: tuple[ScoredFit, ...]
    skipped: tuple[Skipped, ...]

    @property
    def main_fit(self) -> ScoredFit | None:
        """The longest stretch speaks for the recording."""
        return max(self.fits, key=lambda scored: scored.fit.span.seconds, default=None)

    @property
    def ch(self) -> CHScore | None:
        return self.main_fit.ch if self.main_fit else None

    @property
    def worn_share(self) -> float:
        return 1 - self.wear.not_worn_s(self.span) / self.span.seconds


@dataclass(frozen=True, eq=False)
class Signals:
    """The series that the pages draw, one value a minute."""

    activity: Minutes  # as recorded; NaN where missing
    light: Minutes | None
    presses: IntArray
    stretches: dict[Span, Minutes]  # the counts behind each fit, by its span

    def to_bytes(self) -> bytes:
        series = {"activity": self.activity, **{f"stretch{i}": each for i, each in enumerate(self.stretches.values())}}
        if self.light:
            series["light"] = self.light
        arrays = {name: each.values for name, each in series.items()}
        starts = [each.start for each in series.values()]
        buffer = io.BytesIO()
        np.savez(buffer, allow_pickle=False, presses=self.presses, names=list(series), starts=starts, **arrays)
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Signals":
        with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
            named = zip(arrays["names"].tolist(), arrays["starts"].tolist(), strict=True)
            series = {name: Minutes(start, arrays[name]) for name, start in named}
            activity, light = series.pop("activity"), series.pop("light", None)
            return cls(activity, light, arrays["presses"], {each.span: each for each in series.values()})


def analyse(recording: Recording, detector: str = DEFAULT_DETECTOR, markers: bool = True) -> tuple[Analysis, Signals]:
    if not markers:
        recording = replace(recording, markers=None)
    wear = detect_wear(recording)
    worn = worn_activity(recording, wear)
    detection = DETECTORS[detector].detect(worn)
    stretches = {stretch.span: stretch for stretch in worn.stretches}
    analysis = Analysis(
        format=recording.format,
        device=recording.device,
        epoch_s=recording.epoch_s,
        span=recording.span,
        notices=recording.notices,
        wear=wear,
        days=days_of(worn.counts) if detection.proposals else Days(),
        detector=detector,
        sleep=flag_proposals(detection.proposals, worn.counts, wear, recording.presses),
        reason=detection.reason,
        fits=tuple(_scored(fit, stretches[fit.span]) for fit in detection.fits),
        skipped=detection.skipped,
    )
    signals = Signals(
        activity=Minutes(recording.start, sum_to_minutes(recording.activity, recording.epoch_s)),
        light=_mean_light(recording),
        presses=recording.presses,
        stretches={fit.span: stretches[fit.span] for fit in detection.fits},
    )
    return analysis, signals


def days_of(counts: Minutes) -> Days:
    """Noon to noon or, for someone who rests by day, from the even hour nearest the middle of their active time."""
    peak_s = round(fit_cosinor(counts).acrophase_s / (2 * HOUR)) * 2 * HOUR
    if not DAY_REST.holds((peak_s + NOON) % DAY):
        return Days()
    return Days((peak_s - EARLIEST_BOUNDARY_S) % DAY + EARLIEST_BOUNDARY_S)


def _scored(fit: Fit, stretch: Minutes) -> ScoredFit:
    return ScoredFit(fit, ch_score(stretch, fit, stretch.mask(fit.sleep())))


def _mean_light(recording: Recording) -> Minutes | None:
    if recording.light is None or np.isnan(recording.light).all():
        return None
    return Minutes(recording.start, sum_to_minutes(recording.light * recording.epoch_s / 60, recording.epoch_s))
