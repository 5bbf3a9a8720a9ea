"""The analysis of a recording: wear, every detector, flags, the CH criterion, and the epoch scorer."""

import logging
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sleepqc.analysis.epochs import ScoredEpochs, recorded_epochs
from sleepqc.analysis.join import file_starts
from sleepqc.analysis.method import SCORING, Method
from sleepqc.analysis.result import Analysis, DetectorResult
from sleepqc.analysis.signals import Signals
from sleepqc.analysis.wear_edits import WearEdits, trimmed
from sleepqc.clock import DAY, HOUR, MINUTE, NOON, Days, Span
from sleepqc.detectors import CONSENSUS, DEFAULT_DETECTORS, DETECTORS, HIERARCHY
from sleepqc.detectors.circacp import Fit
from sleepqc.detectors.consensus import telling_light
from sleepqc.detectors.consensus.features import CONSULTED
from sleepqc.detectors.cosinor import fit_cosinor
from sleepqc.detectors.interface import Detection, DetectorInput, Intermediates
from sleepqc.errors import NotApplicableError
from sleepqc.folder.own_diary import OwnDiary
from sleepqc.folder.scoring import Scoring
from sleepqc.minutes import Minutes, mean_by_minute, sum_to_minutes
from sleepqc.quality.ch import ch_score
from sleepqc.quality.flags import flag_proposals
from sleepqc.quality.wear import Wear, detect_wear, worn_activity
from sleepqc.recording import FloatArray, IntArray, Recording
from sleepqc.scorers.actiware import actiware_counts, is_mobile
from sleepqc.scorers.interface import Scores
from sleepqc.scorers.sleep_rule import usual_rule
from sleepqc.zone import FileStart

DAY_REST = Span(8 * HOUR, 20 * HOUR)  # someone whose rhythm has its trough in these hours rests by day
EARLIEST_BOUNDARY_S = 4 * HOUR  # a day that begins before this is named by the evening before
MIN_RHYTHM = 0.2  # amplitude over mesor; the trough of a flatter cosinor says nothing

logger = logging.getLogger(__name__)


class Analysed(NamedTuple):
    analysis: Analysis
    signals: Signals
    intermediates_of: dict[str, Intermediates]  # by detector, and `epochs`


def analyse(
    recording: Recording,
    method: Method | None = None,
    markers: bool = True,
    detectors: Iterable[str] = DETECTORS,
    starts: tuple[FileStart, ...] = (),
    diary: OwnDiary | None = None,
    edits: WearEdits | None = None,
) -> Analysed:
    """A recording's analysis by `detectors`, which must include the method's own, and by consensus and its sources.

    `starts` are those of the files that a joined recording was made from. Without `markers`, presses and the diary are
    hidden.
    """
    method, starts = method or Method(), starts or file_starts([recording])
    if not markers:
        recording, diary = replace(recording, markers=None), None
    whole, edits = recording, edits or WearEdits()
    recording = trimmed(whole, edits.kept(whole.span))
    wear = detect_wear(recording, method.settings("dpsleep").off_wrist_sd_g, edits.off_wrist, edits.worn)
    inputs = detector_input(recording, wear, diary, starts)
    wanted = {*detectors, *CONSULTED}
    found = {name: _detect(name, inputs, method) for name in DETECTORS if name in wanted - {CONSENSUS, HIERARCHY}}
    inputs = replace(inputs, proposed={name: _spans(found[name]) for name in CONSULTED})
    detections = {CONSENSUS: _detect(CONSENSUS, inputs, method), **found}
    inputs = replace(
        inputs, consensus=detections[CONSENSUS], light=telling_light(inputs, detections[CONSENSUS].unaided)
    )
    if HIERARCHY in wanted:
        detections[HIERARCHY] = _detect(HIERARCHY, inputs, method)
    inputs = replace(inputs, proposed={name: _spans(detections[name]) for name in (CONSENSUS, *CONSULTED)})
    rhythm = detections["circacp"]
    by_span = {stretch.span: stretch for stretch in inputs.stretches}
    fitted = {fit: by_span[fit.span] for fit in rhythm.fits}
    scores, scorer, scoring = _score(recording, method.settings(SCORING))
    mobile = _mobile(recording, wear)
    analysis = Analysis(
        format=recording.format,
        device=recording.device,
        epoch_s=recording.epoch_s,
        is_raw=recording.raw is not None,
        unit=recording.unit,
        span=recording.span,
        whole=whole.span,
        dated=recording.dated,
        starts=starts,
        intervals=recording.intervals,
        notices=recording.notices,
        wear=wear,
        days=inputs.days,
        detector=_in_use(method, detections, recording),
        results={name: _result(name, detections, inputs, wear, fitted) for name in detections},
        scorer=scorer,
        scoring=scoring,
        usual_rule=usual_rule(recording),
        has_counts=mobile is not None,
        fits=rhythm.fits,
        cosinors=tuple(fit_cosinor(inputs.counts.within(fit.span)) for fit in rhythm.fits),
        skipped=rhythm.skipped,
    )
    signals = Signals(
        activity=_activity(recording),
        untrimmed=None if recording is whole else _activity(whole),
        light=_means(recording, recording.light),
        temperature=_means(recording, recording.temperature),
        presses=recording.presses,
        scored=_worn_minutes(scores, wear) if scores else None,
        stretches={fit.span: stretch for fit, stretch in fitted.items()},
        asleep=_worn_epochs(scores.start, scores.epoch_s, scores.asleep, wear) if scores else None,
        mobile=mobile,
    )
    intermediates_of = {name: detection.intermediates for name, detection in detections.items()}
    return Analysed(analysis, signals, {**intermediates_of, "epochs": recorded_epochs(recording)})


def detector_input(
    recording: Recording, wear: Wear, diary: OwnDiary | None = None, starts: tuple[FileStart, ...] = ()
) -> DetectorInput:
    counts, stretches = worn_activity(recording, wear)
    days = days_of(counts)
    entries = diary.entries(recording.span, starts, days) if diary else []
    nights = [entry for entry in entries if entry.kind == "night"]
    onsets, offsets = (_known(night.edges[i] for night in nights) for i in (0, 1))
    lights_out = _known(night.lights_out or night.in_bed or night.onset for night in nights)
    naps = tuple(entry.span for entry in entries if entry.kind == "nap")
    return DetectorInput(recording, counts, stretches, days, onsets, offsets, lights_out, naps)


def _known(times: Iterable[int | None]) -> IntArray:
    return np.array([time for time in times if time is not None], dtype=np.int64)


def days_of(counts: Minutes) -> Days:
    """The days: from noon or, for someone who rests by day, from the even hour nearest their peak of activity."""
    if np.count_nonzero(~np.isnan(counts.values)) < DAY // MINUTE:
        return Days()
    cosinor = fit_cosinor(counts)
    peak_s = round(cosinor.acrophase_s / (2 * HOUR)) * 2 * HOUR
    if cosinor.amplitude <= MIN_RHYTHM * cosinor.mesor or not DAY_REST.holds((peak_s + NOON) % DAY):
        return Days()
    return Days((peak_s - EARLIEST_BOUNDARY_S) % DAY + EARLIEST_BOUNDARY_S)


def _in_use(method: Method, detections: dict[str, Detection], recording: Recording) -> str:
    """The detector whose nights are reviewed. A raw-only choice must not empty a mixed study's count recordings."""
    if method.detector and (recording.raw or not DETECTORS[method.detector].raw_only):
        return method.detector
    return max(
        (name for name in DEFAULT_DETECTORS if name in detections), key=lambda name: bool(detections[name].proposals)
    )


def _detect(name: str, inputs: DetectorInput, method: Method) -> Detection:
    """One detector's detection, or the reason why it failed, which never stops a recording."""
    detector = DETECTORS[name]
    try:
        return detector.detect(inputs, method.settings(name))
    except NotApplicableError as error:
        return Detection(reason=str(error))
    except Exception as error:
        logger.debug("%s failed", name, exc_info=True)
        return Detection(reason=f"A fault in sleepqc stopped {detector.label} ({type(error).__name__}: {error}).")


def _spans(detection: Detection) -> tuple[Span, ...]:
    return tuple(proposal.span for proposal in detection.proposals)


def _result(
    name: str, detections: dict[str, Detection], inputs: DetectorInput, wear: Wear, fitted: dict[Fit, Minutes]
) -> DetectorResult:
    detection = detections[name]
    # CircaCP is judged by its change points, as its authors do; any other method by its nights.
    labelled = [span for fit in detection.fits for span in fit.sleep()] or _spans(detection)
    return DetectorResult(
        sleep=flag_proposals(name, detection, inputs, wear, detections[CONSENSUS].confidence_of),
        reason=detection.reason,
        naps=tuple(nap for nap in detection.naps if not nap.overlapping(wear.maybe_off_wrist)),
        bars=dict(detection.bars),
        flags=detection.flags,
        labelled=tuple(labelled),
        ch=tuple(
            ch_score(stretch, fit, stretch.mask(fit.span.overlapping(labelled))) for fit, stretch in fitted.items()
        ),
    )


def _score(recording: Recording, scoring: Scoring) -> tuple[Scores | None, str, str]:
    """The scores with their scorer's name and description, or else why no scorer suits.

    A mixed study may have chosen one that does not suit this device, which then gets its usual one.
    """
    try:
        scores = scoring.apply(recording)
    except NotApplicableError as error:
        if scoring.scorer == "device":
            return None, "", str(error)
        return _score(recording, replace(scoring, scorer="device"))
    return scores, scoring.scorer_for(recording), scores.description


def _mobile(recording: Recording, wear: Wear) -> ScoredEpochs | None:
    try:
        counts = actiware_counts(recording)
    except NotApplicableError:
        return None
    return _worn_epochs(counts.start, counts.epoch_s, counts.labelled(is_mobile(counts.values, counts.epoch_s)), wear)


def _worn_epochs(start: int, epoch_s: int, labels: FloatArray, wear: Wear) -> ScoredEpochs:
    return ScoredEpochs(start, epoch_s, labels.astype(np.float16)).without({*wear.not_worn} - {*wear.only_zeros})


def _worn_minutes(scores: Scores, wear: Wear) -> Minutes:
    asleep = scores.by_minute()
    asleep.values[asleep.mask(wear.not_worn)] = np.nan
    return asleep


def _activity(recording: Recording) -> Minutes:
    return Minutes(recording.start, sum_to_minutes(recording.activity, recording.epoch_s))


def _means(recording: Recording, channel: FloatArray | None) -> Minutes | None:
    if channel is None or np.isnan(channel).all():
        return None
    return Minutes(recording.start, mean_by_minute(channel, recording.epoch_s))
