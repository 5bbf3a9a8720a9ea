"""What a changed row asks for. One that contradicts itself is refused."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

from sleepqc.clock import Span
from sleepqc.importing.exported import AUTO_EDGES, BED, EDGES, ExportedNight, ends
from sleepqc.importing.table import RowError
from sleepqc.importing.text import is_damaged, same_text
from sleepqc.importing.times import intervals
from sleepqc.review.decisions import NightStatus
from sleepqc.tables.cells import key

_STATUSES: dict[str, NightStatus] = {key(status): status for status in get_args(NightStatus)}
_STATUSES |= {"accept": "accepted", "exclude": "excluded"}
SLEEPLESS = ("no_sleep", "excluded")
EMPTIED = "The times were emptied. Was there no sleep, or is the night excluded? Set its status to say which."


@dataclass(frozen=True)
class RequestedChange:
    """What a row asks to change in its night. None leaves a thing as it is."""

    verdict: Literal["auto", "no_sleep", "excluded"] | Span | None = None  # a span is the sleep, accepted
    reason: str | None = None
    bed: Span | Literal["none"] | None = None
    naps: tuple[Span, ...] | None = None
    note: str | None = None


def change_requested(was: ExportedNight, reanalysed: bool) -> RequestedChange:
    """The change that a row asks for, or RowError. If `reanalysed`, the automatic values are not the exported ones."""
    status = _status(was)
    request = RequestedChange(
        _verdict(was, status), _text(was, "reason", was.night.reason), note=_text(was, "note", was.night.note)
    )
    if status == "excluded" and (request.verdict or request.reason is not None):
        if not was.row["reason"]:
            raise RowError("An excluded night needs its reason. Give it in the column reason.")
        request = replace(request, verdict="excluded", reason=request.reason or was.night.reason)
    elif not request.reason or (
        status in ("auto", "bulk_accepted", "accepted") and not isinstance(request.verdict, Span)
    ):
        request = replace(request, reason=None)
    naps_moved = was.auto_moved or (reanalysed and not was.night.own_naps)
    if was.naps_differ and not (naps_moved and was.naps_add_up):
        naps = _naps(was)
        request = replace(request, naps=None if status == "excluded" and not naps else naps)
    return replace(request, bed=_bed(was, status))


def _status(was: ExportedNight) -> NightStatus:
    if not (cell := was.row["status"]):
        return was.night.status
    if key(cell) not in _STATUSES:
        raise RowError(f"“{cell[:40]}” is not a status. Write accepted, no_sleep, excluded or auto.")
    return _STATUSES[key(cell)]


def _verdict(was: ExportedNight, status: NightStatus) -> Literal["auto", "no_sleep", "excluded"] | Span | None:
    night, row = was.night, was.row
    timed = any(row[edge] for edge in EDGES)
    same_status = status == night.status or {status, night.status} == {"accepted", "edited"}
    if same_status and not was.sleep_changed:
        return None
    if status == "no_sleep" or status == "excluded":
        if timed and was.sleep_changed:
            raise RowError(f"The row has new times, but its status is {status}. Set that to edited, or empty them.")
        return status
    if status == "auto" and not same_status:
        automatic = was.says(EDGES, ends(night.auto)) or was.cells(EDGES) == was.cells(AUTO_EDGES)
        if timed and was.sleep_changed and not automatic:
            raise RowError("The row has new times, but auto resets the night. Set its status to edited, or empty them.")
        return "auto"
    if status == "bulk_accepted" and not same_status:
        raise RowError("Only sleepqc accepts nights in bulk. Write accepted.")
    if not timed and was.sleep_changed:
        raise RowError(EMPTIED)
    if not (timed or night.sleep):
        raise RowError("The night has no sleep to accept. Give its onset and offset, or set its status to no_sleep.")
    return was.times.span("sleep", was.cells(EDGES), ends(night.sleep), night.day)


def _text(was: ExportedNight, column: str, old: str) -> str | None:
    if column not in was.row or same_text(cell := was.row[column], old):
        return None
    if is_damaged(cell):
        raise RowError(f"The {column} was damaged when the table was saved. Type it again, and save as CSV UTF-8.")
    return cell


def _bed(was: ExportedNight, status: NightStatus) -> Span | Literal["none"] | None:
    if was.says(BED, was.bed):
        return None
    if not any(was.row[column] for column in BED):
        return "none" if was.night.bed and status not in SLEEPLESS else None
    if was.diary and was.row["bed_source"] == "diary" and was.says(BED, (was.diary.in_bed, was.diary.out_of_bed)):
        return "none"
    return was.times.span("time in bed", was.cells(BED), was.bed, was.night.day)


def _naps(was: ExportedNight) -> tuple[Span, ...]:
    naps = set()
    for pair in intervals(was.row["nap_times"]):
        if not pair[1]:
            raise RowError(f"“{pair[0][:40]}” is not a nap. Write naps like 14:00/14:40;17:05/17:30.")
        kept = (nap for nap in was.night.naps if all(map(was.times.says, pair, ends(nap))))
        naps.add(next(kept, None) or was.times.span("nap", pair, (None, None), was.night.day))
    if not all(was.night.day.holds(nap.midpoint) for nap in naps):
        raise RowError("A nap belongs to another day. Put it in the row of the day that holds its middle.")
    return tuple(sorted(naps))
