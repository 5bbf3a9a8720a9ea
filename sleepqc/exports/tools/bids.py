"""BIDS-style events: a table and its sidecar for each recording. BIDS itself does not cover actigraphy."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator

from sleepqc import __version__
from sleepqc.exports.source import ExportSource
from sleepqc.exports.tools.recording_export import RecordingExport, recording_exports, to_write, warnings_of
from sleepqc.tables.own_exports import MARK
from sleepqc.text import LONGEST_NAME_BYTES, distinct

UNKNOWN = "n/a"
COLUMNS = {
    "onset": {"Description": "Elapsed time from the file's first epoch, even if that was trimmed.", "Units": "s"},
    "duration": {"Description": "Elapsed time. The end is not part of the event.", "Units": "s"},
    "trial_type": {
        "LongName": "Kind of episode",
        "Description": "Events may overlap.",
        "Levels": {
            "sleep": "A night's main sleep, from onset to offset",
            "nap": "Any other sleep",
            "in_bed": "Time in bed",
            "off_wrist": "The watch was not worn",
            "missing": "The file has no data",
            "worn": "Marked as worn",
            "trimmed": "Cut from the start or the end of the recording",
            "no_sleep": "The day of a night in which the wearer stayed awake",
            "excluded": "The day of an excluded night, or all of an excluded recording",
            "not_reviewed": "The day of a night that is left out because no person has decided it",
        },
    },
    "source": {
        "LongName": "Source",
        "Description": "Who set these times.",
        "Levels": {"automatic": "sleepqc", "reviewer": "A person", "diary": "The wearer's sleep diary"},
    },
    "status": {
        "LongName": "Review status",
        "Description": "For a sleep, a nap or a time in bed, that of its night.",
        "Levels": {
            "auto": "Nobody has decided it",
            "bulk_accepted": "Accepted, but nobody has looked",
            "accepted": "A person accepted the automatic times",
            "edited": "A person changed them",
            "no_sleep": "A person found no main sleep",
        },
    },
}


def files(source: ExportSource) -> Iterator[tuple[str, bytes]]:
    paths = _paths(source)
    for each in to_write(source, needs_dates=False):
        rows = [list(COLUMNS), *_events(each)]
        yield f"{paths[each.name]}.tsv", "".join("\t".join(map(str, row)) + "\n" for row in rows).encode()
        yield f"{paths[each.name]}.json", _sidecar(each)


def warnings(source: ExportSource) -> list[str]:
    return warnings_of(source, False, _limits)


def _paths(source: ExportSource) -> dict[str, str]:
    """Each recording's path, by its name. A participant's sessions are numbered in order of time."""
    found = sorted(
        recording_exports(source, needs_dates=False), key=lambda each: (each.analysis.whole.start, each.name)
    )
    people = {each.label.participant.casefold(): each.label.participant for each in reversed(found)}
    order = sorted(people, key=lambda person: (not person.isalnum(), person))  # an ID that is a label keeps it
    subjects = dict(zip(order, distinct([_label(people[person]) for person in order], "x"), strict=True))
    paths, sessions = {}, Counter[str]()
    for each in found:
        subject = f"sub-{subjects[each.label.participant.casefold()]}"
        sessions[subject] += 1
        session = f"ses-{sessions[subject]}"
        paths[each.name] = f"{subject}/{session}/beh/{subject}_{session}_task-sleep_events"
    return paths


def _label(participant: str) -> str:
    return re.sub(r"[^A-Za-z0-9]", "", unicodedata.normalize("NFKD", participant))[:LONGEST_NAME_BYTES] or "x"


def _events(exported: RecordingExport) -> list[tuple[int, int, str, str, str]]:
    events = [(each.span, each.kind, each.source, each.status) for each in exported.episodes]
    events += [(night.day, "no_sleep", "reviewer", "") for night in exported.nights if night.status == "no_sleep"]
    events += [(span, kind, "reviewer" * (kind == "excluded"), "") for span, kind in exported.left_out]
    return sorted(
        (span.start - exported.analysis.whole.start, span.seconds, kind, source or UNKNOWN, status or UNKNOWN)
        for whole, kind, source, status in events
        for span in exported.inside([whole])
    )


def _sidecar(exported: RecordingExport) -> bytes:
    label, analysis = exported.label, exported.analysis
    start = label.time(analysis.whole.start) if analysis.dated else UNKNOWN
    about = {"version": __version__, "recording": label.recording, "participant": label.participant, "start": start}
    return f"{json.dumps({MARK: about, **COLUMNS}, indent=2)}\n".encode()


def _limits(exported: RecordingExport) -> Iterator[str]:
    if exported.review.parts:
        yield "Joined from several files, so onsets count from the start of the first"
