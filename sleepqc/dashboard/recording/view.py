"""All that the recording page shows of a review, as JSON for assets/recording/. Every word is chosen here.

A `parts` mapping sets elements by their ID: text to show, True to show as it is, or False or "" to hide.
"""

from itertools import groupby
from typing import Any

from sleepqc.analysis.method import SCORING
from sleepqc.analysis.result import Analysis
from sleepqc.analysis.signals import Signals
from sleepqc.clock import Span, day_text, duration_text, nearest_minute
from sleepqc.dashboard import words
from sleepqc.dashboard.recording import history_words, join_dialog, results, team_view
from sleepqc.detectors import CONSENSUS, DETECTORS
from sleepqc.detectors.interface import signs_lines
from sleepqc.diaries import DiaryEpisode
from sleepqc.quality.doubts import DOUBTS
from sleepqc.quality.flags import FLAGS, change_text
from sleepqc.review.blinding import is_blind
from sleepqc.review.ch import corrected_ch
from sleepqc.review.edits import OFF_WRIST
from sleepqc.review.edits.day import allowed_spans
from sleepqc.review.edits.recording import unworn_nights
from sleepqc.review.edits.sleep import takes_reason
from sleepqc.review.flags import recording_flags
from sleepqc.review.history import Action
from sleepqc.review.labels import NIGHT_STATUS, gain_text
from sleepqc.review.nights import Night, core_of
from sleepqc.review.pairs import disputes
from sleepqc.review.queue import first_night
from sleepqc.review.render_key import render_key
from sleepqc.review.review import Review
from sleepqc.scorers import SCORERS
from sleepqc.scorers.panesar import NEEDS, PANESAR
from sleepqc.text import counted
from sleepqc.variables.validity import NightResult, night_result
from sleepqc.zone import LocalClock

Parts = dict[str, str | bool]

SIGNS = {"auto": "", "bulk_accepted": "≈", "accepted": "✓", "edited": "✎", "no_sleep": "∅", "excluded": "×"}
STATES = {
    "flagged": ("!", "Needs a look"),
    **{status: (sign, NIGHT_STATUS[status]) for status, sign in SIGNS.items()},
    "disputed": ("≠", "Reviewers differ"),
    "adjudicated": ("=", "Adjudicated"),
}
SAID_ELSEWHERE = ("low_ch_gain", "no_dates", "short_wear")  # by the banner, the reader's notice, and the menu
SUGGESTED_REASONS = {"off_wrist": OFF_WRIST, "partial": "Incomplete data"}
HINTS = {
    "locked": "This recording is signed off. Reopen it to change it.",
    "barred": "That cannot be marked while the night is excluded or the recording is signed off.",
}
NO_CONSENSUS = "Consensus found no night in this recording."
EMPTY_NIGHT_ADVICE = "Add the sleep if you can see it. No sleep means awake all night. If you cannot tell, exclude."


def recording_view(review: Review, signals: Signals | None) -> dict[str, Any]:
    corrected = _corrected_gains(review, review.analysis, signals) if review.analysis and signals else {}
    measured = [night_result(review, night, signals) for night in review.final_nights]
    return {
        "name": review.name,
        "sha256": review.sha256,
        "participant": review.participant,
        "path": review.path,
        "render_key": render_key(review),
        "revision": review.revision,
        "first_night": first_night(review).isoformat() if review.nights else None,
        "nights": [_night(review, *each, corrected) for each in zip(review.final_nights, measured, strict=True)],
        "means": results.means_view(measured),
        "clock": _clock(review.clock),
        "states": STATES,
        **_marks(review, signals),
        "layers": review.history.view,
        "signed_off": bool(review.signed_off),
        "bulk": not (review.signed_off or is_blind(review)),
        "flagged": bool(review.mark("flagged")),
        "excluded": bool(review.mark("excluded")),
        "undo": _step(review, review.history.to_undo),
        "redo": _step(review, review.history.to_redo),
        "remarks": _remarks(review),
        "ch_tone": words.ch_tone(review),
        "parts": {
            **_title(review),
            **_header(review),
            **_ch_parts(review, signals),
            **join_dialog.parts(review),
            **team_view.recording_parts(review),
        },
    }


def _night(review: Review, night: Night, result: NightResult, corrected: dict[Span, str]) -> dict[str, Any]:
    reasons = [SUGGESTED_REASONS[flag.code] for flag in night.flags if flag.code in SUGGESTED_REASONS]
    editable, unworn = not review.mark("excluded"), unworn_nights(review)
    team, diary = team_view.night_view(review, night), review.diary_nights.get(night.date)
    whole = review.analysis.whole.on_minutes() if review.analysis else night.day
    return {
        **team,
        "date": night.date.isoformat(),
        "label": day_text(night.date),
        "day": _pair(night.day),
        "core": _pair(core_of(night.day).clipped(whole)),
        "shown": _pair(review.clock.showing(night.day)),
        "sleep": _pair(night.sleep),
        "room": _pair(allowed_spans(review)[night.date]),
        "naps": [_pair(nap) for nap in night.naps],
        "own_naps": night.own_naps,
        "bed": _pair(night.bed),
        "diary_bed": [diary.in_bed, diary.out_of_bed] if diary else [],
        "trimmed": night.trimmed,
        "status": night.status,
        "state": team_view.night_state(review, night),
        "reason": night.reason,
        "flags": night.flag_lines(review.clock),
        "note": night.note,
        "unscorable": night.unscorable,
        "alternatives": _alternatives(night),
        "confidence": _confidence(night),
        "results": results.night_view(review, night, result),
        "suggested_reason": reasons[0] if reasons else "",
        "parts": {
            "night-title": f"{day_text(night.date)} {night.date.year}",
            "ch-corrected": corrected[max(corrected, key=night.day.overlap)] if corrected else "",
            "night-auto": _automatic(night, review.clock),
            "night-signs": "\n".join(signs_lines(night.signs, review.clock)),
            "night-diary": _diary(diary, review.clock),
            "night-own": _own(night, review.clock),
            "night-verdict": _verdict(review, night),
            "explain": takes_reason(review, night) and not team["locked"],
            "explain-label": "Change reason" if night.reason else "Say why",
            "accept": editable and (bool(night.sleep) or night.decided),
            "accept-label": "Accept" if night.sleep and not team["locked"] else "Next night",
            "add": editable and not (night.sleep or night.trimmed),
            "exclude_unworn": len(unworn) > 1 and night in unworn,
            "night-hint": editable and bool(night.sleep) and not night.decided,
            "settled": bool(night.flags) and night.decided,
            "night-warning": _off_wrist_warning(review, night),
            "exclude-label": "Include" if night.status == "excluded" else "Exclude",
            **team["parts"],
        },
    }


def _alternatives(night: Night) -> dict[str, dict[str, int]]:
    """The other likely time of each edge that has one, with the detector's own time to go back to."""
    if not night.proposed:
        return {}
    edges = {"onset": (night.proposed.start, night.other_onset), "offset": (night.proposed.end, night.other_offset)}
    return {
        edge: {"own": own, "other": nearest_minute(other)} for edge, (own, other) in edges.items() if other is not None
    }


def _confidence(night: Night) -> str:
    """The chance that the automatic times are right. A flagged night has one verdict, that it needs a look."""
    if not night.sleep or night.sleep != night.auto or night.confidence is None:
        return ""
    figure = f"{words.percent(night.confidence)} confidence"
    if night.flags:
        return figure if night.confidence < DOUBTS.confident else ""
    return f"{words.likelihood(night.confidence)}, {figure}"


def _clock(clock: LocalClock) -> list[dict[str, Any]]:
    changes = {new: change_text(old, new) for old, new in clock.changes()}
    return [
        {
            "start": step.start,
            "shift_s": step.shift_s,
            "abbreviation": step.abbreviation,
            "change": changes.get(step, ""),
        }
        for step in clock.steps
    ]


def _automatic(night: Night, clock: LocalClock) -> str:
    if not (night.decided and night.auto) or night.auto == night.sleep:
        return ""
    return f"Automatic: {clock.range_text(night.auto)}, {duration_text(night.auto.seconds)}"


def _diary(entry: DiaryEpisode | None, clock: LocalClock) -> str:
    if not entry:
        return ""
    lights_out = None if entry.lights_out in (entry.in_bed, entry.onset) else entry.lights_out
    times = {
        "in bed": entry.in_bed,
        "lights out": lights_out,
        "asleep": entry.onset,
        "awake": entry.offset,
        "up": entry.out_of_bed,
    }
    return "Diary: " + ", ".join(
        f"{name} {clock.text(time)}".replace(" ", "\u00a0") for name, time in times.items() if time is not None
    )


def _own(night: Night, clock: LocalClock) -> str:
    bed = [f"In bed {clock.range_text(night.bed)}"] if night.bed else []
    naps = [f"{counted(len(night.naps), 'nap')}, {duration_text(night.nap_s)}"]
    return " · ".join(bed + naps * bool(night.naps))


def _off_wrist_warning(review: Review, night: Night) -> str:
    off_s = review.analysis.wear.not_worn_s(night.sleep) if review.analysis and night.sleep else 0
    said = night.status != "edited" and any(flag.code == "off_wrist" for flag in night.flags)
    warn = night.decided and not said and off_s >= FLAGS.off_wrist_s
    return f"Your sleep includes {duration_text(off_s)} off wrist or without data." if warn else ""


def _verdict(review: Review, night: Night) -> str:
    if night.trimmed:
        return f"Trimmed from the recording by {night.reviewer}. To bring it back, click the trim in the Episodes lane."
    if night.date in disputes(review):
        return ""
    if night.status == "excluded":
        return f"Excluded by {night.reviewer}: {night.reason}"
    if night.status == "bulk_accepted":
        return f"Accepted in bulk by {night.reviewer}. Accept it yourself to count it as reviewed."
    if night.decided:
        verb = "Adjudicated" if night.date in review.history.adjudicated else "Reviewed"
        return f"{verb} by {night.reviewer}" + (f": {night.reason}" if night.reason else "")
    return "" if night.sleep else EMPTY_NIGHT_ADVICE


def _title(review: Review) -> Parts:
    if not (analysis := review.analysis):
        return {}
    zones = " → ".join(zone for zone, _ in groupby(step.zone for step in review.clock.steps)) or "device time"
    facts = (analysis.device or analysis.format, words.dates_of(review), zones, f"{analysis.worn_share:.0%} worn")
    own = bool(review.history.method)
    return {
        "recording-title": review.participant,
        "recording-facts": " · ".join(facts),
        "recording-file": f"Joined from {len(review.parts)} files: {', '.join(review.parts)}"
        if review.parts
        else review.path,
        "recording-wear": " ".join(flag.text for flag in recording_flags(review) if flag.code == "short_wear"),
        "method-label": f"Detector: {DETECTORS[analysis.detector].label}{' (own settings)' * own}",
        "method-own": own,
        "method-follow": own,
    }


def _header(review: Review) -> Parts:
    done = review.nights_decided == len(review.nights) and not review.mark("excluded")
    progress = f"{review.nights_reviewed} of {counted(review.nights_to_review, 'night')} reviewed"
    if review.nights_bulk_accepted:
        progress += f", {review.nights_bulk_accepted} accepted in bulk"
    return {
        "recording-progress": "Excluded" if review.mark("excluded") else progress,
        "exclude_unworn-label": f"Exclude all {len(unworn_nights(review))} off-wrist nights",
        "recording-done": done and not disputes(review),
        "flag_recording-label": "Remove flag" if review.mark("flagged") else "Flag recording",
        "exclude_recording-label": "Include recording" if review.mark("excluded") else "Exclude recording",
    }


def _ch_parts(review: Review, signals: Signals | None) -> Parts:
    analysis, judged = review.analysis, review.mark("ch_flag")
    if not (analysis and analysis.ch and analysis.main_fit):
        return {"ch-badge": "No CH gain", "ch-banner": False}
    headline = "The nights found are hardly quieter than a fixed schedule."
    text = "Confirm the flag if you doubt them. That removes no data."
    if judged and review.ch_to_decide:
        headline = "The CH gain passes now: look again."
        text = f"{judged.reviewer} confirmed its flag while it failed. Dismiss the flag, or confirm it again."
    elif judged:
        headline, text = f"CH flag {review.ch_flag} by {judged.reviewer}.", "No data were removed."
        doubted = review.ch_in_doubt and review.fails_ch
        corrected = corrected_ch(review, analysis.main_fit, signals) if doubted and signals else None
        if corrected and corrected.passes:
            text = "With the corrections the gain passes: look again, and dismiss the flag if you now trust the nights."
    return {
        "ch-badge": f"{DETECTORS[analysis.detector].label} CH gain {words.ch_gain(analysis.ch)}",
        "ch-banner": bool(review.ch_flag),
        "ch-headline": headline,
        "ch-text": text,
        "confirm_ch": review.ch_flag != "confirmed" or review.ch_to_decide,
        "dismiss_ch": review.ch_flag != "dismissed",
    }


def _corrected_gains(review: Review, analysis: Analysis, signals: Signals) -> dict[Span, str]:
    """Each fitted stretch's corrected CH gain in words, the longest first. A night shows that of its own stretch."""
    changed = [night.day for night in review.nights if night.sleep != night.proposed]
    texts = {}
    for rank, fit in enumerate(sorted(analysis.fits, key=lambda fit: -fit.span.seconds)):
        texts[fit.span] = ""
        automatic = analysis.ch_of(fit)
        if automatic and any(fit.span.overlap(day) for day in changed):
            score = corrected_ch(review, fit, signals)
            other = f"This stretch {gain_text(automatic.gain)}, corrected" if rank else "Corrected"
            texts[fit.span] = f"{other} {words.ch_gain(score) if score else 'gain: not defined'}"
    return texts


def _remarks(review: Review) -> list[str]:
    remarks = [flag.text for flag in recording_flags(review) if flag.code not in SAID_ELSEWHERE]
    chosen = review.method.detector or CONSENSUS
    if review.analysis and chosen != review.analysis.detector:
        used = DETECTORS[review.analysis.detector].label
        why = review.analysis.results[chosen].reason if review.method.detector else NO_CONSENSUS
        remarks.append(f"{why} Its nights are {used}'s instead.")
    if review.analysis and review.scorer_gave_way:
        used = SCORERS[review.analysis.scorer].label
        why = f": it needs counts in {NEEDS}" if review.method.settings(SCORING).scorer in PANESAR else ""
        remarks.append(f"The study's scorer does not suit this file{why}. {used} scores it instead.")
    if excluded := review.mark("excluded"):
        remarks.insert(0, f"This recording was excluded by {excluded.reviewer}: {excluded.text}")
    return [*remarks, *(review.analysis.notices if review.analysis else ())]


def _step(review: Review, action: Action | None) -> str:
    if not action or review.history.signed_off(action.layer):
        return ""
    name = history_words.command_text(action)
    return f"{name}, {day_text(review.days.name(action.day.start))}" if action.day else name


def _marks(review: Review, signals: Signals | None) -> dict[str, Any]:
    """What the annotations need: the marks of wear, and the times to snap to."""
    analysis, edits = review.analysis, review.decisions.wear_edits
    whole = analysis.whole.on_minutes() if analysis else Span(0, 0)
    marks = [*(("off_wrist", span) for span in edits.off_wrist), *(("worn", span) for span in edits.worn)]
    if edits.start is not None:
        marks.append(("trim_start", Span(whole.start, edits.start)))
    if edits.end is not None:
        marks.append(("trim_end", Span(edits.end, whole.end)))
    return {
        "hints": HINTS,
        "marks": [{"kind": kind, "span": _pair(span)} for kind, span in marks],
        "whole": _pair(whole),
        "kept": _pair(edits.kept(whole)),
        "unworn": [_pair(span.on_minutes()) for span in analysis.wear.off_wrist] if analysis else [],
        "anchors": [{"time": nearest_minute(time), "name": name} for time, name in _anchors(review, signals)],
    }


def _pair(span: Span | None) -> list[int] | None:
    return [span.start, span.end] if span else None


def _anchors(review: Review, signals: Signals | None) -> list[tuple[int, str]]:
    anchors = [(time, "the button press") for time in signals.presses.tolist()] if signals else []
    for entry in review.diary:
        times = {"bed time": entry.in_bed, "start": entry.onset, "end": entry.offset, "rise time": entry.out_of_bed}
        times["lights-out"] = entry.lights_out
        names = {"start": "onset", "end": "waking"} if entry.kind == "night" else {}
        anchors += [(time, f"the diary's {names.get(n, n)}") for n, time in times.items() if time is not None]
    return anchors
