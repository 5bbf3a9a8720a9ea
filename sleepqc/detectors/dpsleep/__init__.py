"""DPSleep (Rahimi-Eichi et al. 2021): sleep is a long stretch in the lowest quarter of a person's own activity.

The authors cut days at 18:00 and lose an episode that crosses it. Here an episode goes to the day of its midpoint.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

import numpy as np

from sleepqc.clock import HOUR, MINUTE, Span, duration_text
from sleepqc.detectors.dpsleep.activity import HIGH, LOW, OFF, Classes, Ranking, filled, rank
from sleepqc.detectors.dpsleep.episodes import nap_minutes, place_edges, provisional_sleep, sleep_candidates, still_gaps
from sleepqc.detectors.dpsleep.rules import eligible
from sleepqc.detectors.dpsleep.settings import DPSLEEP, DPSleepSettings
from sleepqc.detectors.dpsleep.wrist import wrist_off
from sleepqc.detectors.interface import Detection, Detector, DetectorInput, Flag, Proposal
from sleepqc.detectors.nights import joined, longest_of_each_day, worn_part
from sleepqc.errors import NotApplicableError
from sleepqc.minutes import Minutes, runs
from sleepqc.recording import BoolArray

FALLBACK = Flag("nap_as_sleep", "DPSleep found no long rest in this day, so it took the longest short one.")


@dataclass(frozen=True, order=True)
class _Night:
    sleep: Span
    bedrest: Span
    doubts: tuple[Flag, ...] = ()


def detect(inputs: DetectorInput, settings: DPSleepSettings) -> Detection:
    counts = inputs.counts
    ranking = rank_minutes(inputs, settings)
    off = ranking.classes == OFF
    low = ~off & (ranking.classes <= LOW)
    still = still_gaps(off, low, settings)
    candidates = sleep_candidates(np.where(still, 1.0, ranking.score), off & ~still, settings)
    provisional = _spans(provisional_sleep(candidates, off & ~still, settings), counts)
    nights = _main_nights(provisional, low | still, ranking.classes, inputs, settings)

    free = ~off & ~counts.mask(night.bedrest for night in nights)
    slept = {inputs.days.name(night.sleep.midpoint) for night in nights}
    naps = []
    for day, rests in _rests_by_day(nap_minutes(low & free, settings) & free, inputs, settings).items():
        if day not in slept and _worn_overnight(inputs.days.span(day), counts, settings):
            for longest in eligible(rests, low, inputs, settings)[:1]:
                rests.remove(longest)
                nights.append(_Night(longest, longest, (FALLBACK,)))
        naps += rests[: settings.naps_a_day]
    nights.sort()
    return Detection(
        proposals=tuple(Proposal(night.sleep, night.doubts) for night in nights),
        reason="" if nights else "DPSleep found no long stretch of low activity while the watch was worn.",
        naps=tuple(sorted(naps)),
        bars={"provisional": tuple(provisional), "bedrest": tuple(night.bedrest for night in nights)},
        intermediates={"classes": ranking.classes, "levels": ranking.levels},
    )


DETECTOR = Detector(
    "DPSleep", "16 worn hours of raw acceleration or counts", DPSLEEP, detect, "DPSleep (Rahimi-Eichi et al. 2021)"
)


def rank_minutes(inputs: DetectorInput, settings: DPSleepSettings) -> Ranking:
    """The ranking of the minutes, by spectral power for raw data and by the count otherwise."""
    counts, raw = inputs.counts.values, inputs.recording.raw
    power = counts
    if raw:
        power = np.where(np.isnan(counts), np.nan, raw.power_with_mean if settings.keep_mean else raw.power)
    worn_min = int(np.count_nonzero(~np.isnan(power)))
    if worn_min < settings.min_worn_min:
        needs = f"DPSleep needs {duration_text(settings.min_worn_min * MINUTE)} of wear to rank activity."
        if not worn_min and len(power):
            raise NotApplicableError(f"{needs} This watch was probably not worn.")
        raise NotApplicableError(f"{needs} The wear here is too short ({duration_text(worn_min * MINUTE)}).")
    return rank(power, settings.class_window_min, raw.vigorous if raw and settings.vigorous_rule else None)


def _main_nights(
    provisional: list[Span], low: BoolArray, classes: Classes, inputs: DetectorInput, settings: DPSleepSettings
) -> list[_Night]:
    counts = inputs.counts
    low_runs = runs(filled(low, settings.hole_min))
    rests = runs(~filled(classes >= HIGH, settings.hole_min) & (classes != OFF))
    presses = ((inputs.recording.presses - counts.start) // MINUTE).tolist()
    found = {}
    for episode in joined(provisional, settings.join_gap_min * MINUTE):
        # The authors' code looks for each edge from the minute before it, which decides some nights by an hour.
        run = counts.index(episode.start) - 1, counts.index(episode.end) - 1
        edges = place_edges(run, low_runs, rests, presses, settings.press_reach_min)
        if edges and (sleep := worn_part(_span(counts, edges.onset, edges.offset), counts)):
            found[episode] = _Night(sleep, _span(counts, edges.bed, edges.up))
    allowed = set(eligible((night.sleep for night in found.values()), low, inputs, settings))
    found = {episode: night for episode, night in found.items() if night.sleep in allowed}

    # Placing the edges can carry a night into its neighbour, or into its neighbour's day.
    by_sleep = {found[episode].sleep: found[episode] for episode in longest_of_each_day(found, inputs.days)[0]}
    nights: list[_Night] = []
    for sleep in longest_of_each_day(by_sleep, inputs.days)[0]:
        if not (nights and nights[-1].sleep.overlap(sleep)):
            nights.append(by_sleep[sleep])
    return nights


def _rests_by_day(resting: BoolArray, inputs: DetectorInput, settings: DPSleepSettings) -> dict[date, list[Span]]:
    """Each day's rests, longest first. A nap has no flag, so one that may be the middle of a removal is left out."""
    counts, raw = inputs.counts, inputs.recording.raw
    doubtful = wrist_off(raw.sd, settings.off_wrist_sd_g).maybe if raw else np.zeros_like(resting)
    by_day = defaultdict(list)
    for rest in sorted(_spans(resting, counts), key=lambda rest: -rest.seconds):
        if rest.seconds >= settings.min_nap_min * MINUTE and not doubtful[counts.indices(rest)].any():
            by_day[inputs.days.name(rest.midpoint)].append(rest)
    return by_day


def _worn_overnight(day: Span, counts: Minutes, settings: DPSleepSettings) -> bool:
    night = Span(day.start + settings.evening_from_h * HOUR, day.end)
    worn_min = int(np.count_nonzero(~np.isnan(counts.within(night).values)))
    return night.seconds // MINUTE - worn_min < settings.fallback_off_min


def _span(counts: Minutes, first: int, end: int) -> Span:
    return Span(counts.time(first), counts.time(end)).on_minutes()


def _spans(mask: BoolArray, counts: Minutes) -> list[Span]:
    return [_span(counts, first, end) for first, end in runs(mask)]
