"""The rows of a study: its files, named, with those that a reviewer joined put together."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from sleepqc.folder.files import StudyFile
from sleepqc.folder.names import recording_names
from sleepqc.review.decisions import Join
from sleepqc.store.log import Sighting


@dataclass(frozen=True)
class StudyEntry:
    """A file, or a logged recording whose file has gone."""

    name: str
    seen: Sighting
    file: StudyFile | None
    joined: tuple["StudyEntry", ...] = ()  # the other files of its visit

    @property
    def parts(self) -> tuple["StudyEntry", ...]:
        return replace(self, joined=()), *self.joined

    @property
    def files(self) -> tuple[StudyFile, ...]:
        return tuple(part.file for part in (self, *self.joined) if part.file)

    @property
    def sha256(self) -> str:
        return "+".join(part.seen.sha256 for part in (self, *self.joined))


def list_entries(
    found: Mapping[Sighting, StudyFile],
    ids: Mapping[Sighting, str],
    known: Mapping[str, Sighting],
    joins: Mapping[str, Join],
) -> dict[str, StudyEntry]:
    """The entries by name, in order. `ids` are those of the files that were found, and `known` all that are logged."""
    present = set(ids.values())
    rows = [(ids.get(seen), seen) for seen in found] + [row for row in known.items() if row[0] not in present]
    names = recording_names([PurePosixPath(seen.path) for _, seen in rows])
    entries = {name: StudyEntry(name, seen, found.get(seen)) for name, (_, seen) in zip(names, rows, strict=True)}
    name_of = {recording: name for name, (recording, _) in zip(names, rows, strict=True)}
    for recording, join in joins.items():
        others = tuple(entries.pop(name_of[other]) for other in join.others)
        entries[name_of[recording]] = replace(entries[name_of[recording]], joined=others)
    return dict(sorted(entries.items()))
