"""What the recording page says of sign-off, second review and adjudication. It adds to view.py."""

from typing import Any

from sleepqc.clock import duration_text
from sleepqc.dashboard import words
from sleepqc.exports.tables.nights import final_decision
from sleepqc.review.blinding import is_blind
from sleepqc.review.nights import Night
from sleepqc.review.pairs import disputes, open_pairs
from sleepqc.review.review import Review
from sleepqc.text import counted
from sleepqc.zone import LocalClock


def night_state(review: Review, night: Night) -> str:
    if final_decision(review, night) == "adjudicated":
        return "adjudicated"
    if night.date in open_pairs(review):
        return "disputed"
    return "flagged" if night.needs_look else night.status


def night_view(review: Review, night: Night) -> dict[str, Any]:
    pair, adjudicated = open_pairs(review).get(night.date), night.date in review.history.adjudicated
    sides = {"use_first": pair.first, "use_second": pair.second} if pair else {}
    parts: dict[str, str | bool] = {"sides": bool(pair), "reset-label": "Reset to automatic"}
    for button, side in sides.items():
        parts[f"{button}-label"] = f"{side.reviewer}: {_decision(side, review.clock)}"
    if pair:
        apart = f"Their times are {duration_text(pair.apart_s)} apart. " if pair.apart_s else ""
        parts["sides-text"] = "" if adjudicated else f"{apart}Choose one, or set times of your own."
    if pair and not adjudicated:
        parts["accept-label"] = f"Keep {pair.first.reviewer}'s"
    if adjudicated:
        parts["reset-label"] = "Withdraw"
    return {
        "locked": bool(review.signed_off) and not (pair or adjudicated),
        "sides": {button: adjudicated and _same(side, night) for button, side in sides.items()},
        "parts": parts,
    }


def recording_parts(review: Review) -> dict[str, str | bool]:
    finished = bool(review.signed_off) or review.status in ("reviewed", "excluded")
    return {
        "sign_off": finished and not _has_done_second_review(review),
        "sign_off-label": "Reopen" if review.signed_off else "Sign off",
        "team-note": " ".join(_notes(review)),
    }


def _has_done_second_review(review: Review) -> bool:
    return review.history.is_second_reviewer(review.viewer) and review.history.unblinded


def _notes(review: Review) -> list[str]:
    notes = []
    if is_blind(review):
        notes.append("Second review: the first reviewer's decisions are hidden from you until you both sign off.")
    elif _has_done_second_review(review):
        notes.append("Your second review is signed off and closed. This is now the first review.")
    if signed := review.signed_off:
        notes.append(f"Signed off by {signed.reviewer} on {words.moment(signed.at)}.")
    if count := len(disputes(review)):
        notes.append(f"The reviewers differ on {counted(count, 'night')}, marked ≠.")
    return notes


def _decision(night: Night, clock: LocalClock) -> str:
    if night.status == "excluded":
        return f"excluded ({night.reason})"
    naps = f", naps {duration_text(night.nap_s)}" if night.naps else ""
    return (clock.range_text(night.sleep) if night.sleep else "no sleep") + naps


def _same(side: Night, final: Night) -> bool:
    return (side.sleep, side.naps) == (final.sleep, final.naps) and (bool(side.sleep) or side.status == final.status)
