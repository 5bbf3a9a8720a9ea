"""One transaction on the log, addressed by a study's entries. The IDs that the log knows them by stay in here."""

import uuid
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from sleepqc import __version__
from sleepqc.disk.hashes import code_version
from sleepqc.review.decisions import Change, Join
from sleepqc.review.history import ASSIGN, Action, History
from sleepqc.store.database import LogError
from sleepqc.store.identity import match_files
from sleepqc.store.log import LogTransaction
from sleepqc.study.entries import StudyEntry

WHOLE_STUDY = "study"  # stands for a recording's ID in the log


class StudyTransaction:
    """A transaction that takes a study's entries. Where an entry may be None, that is the whole study."""

    def __init__(self, log: LogTransaction, entries: Iterable[StudyEntry]) -> None:
        self._log = log
        # Matched afresh each time, since another process may have logged a recording's first decision.
        rows = [part.seen for entry in entries for part in (entry, *entry.joined)]
        self._ids = match_files(rows, log.sightings(), log.seen_content())

    def history(self, entry: StudyEntry | None) -> History:
        return self._log.history(self._ids.get(entry.seen) if entry else WHOLE_STUDY)

    def revision(self, entry: StudyEntry | None) -> int:
        """The length of an entry's history, found without reading that."""
        return self._revisions.get(self._ids.get(entry.seen, "") if entry else WHOLE_STUDY, 0)

    def has_second_review(self, entry: StudyEntry) -> bool:
        """Whether it has, or once had, a second reviewer."""
        return self._ids.get(entry.seen) in self._assigned

    def enrol(self, entry: StudyEntry) -> str:
        """An entry's ID in the log, which it is given now if it has none."""
        if entry.seen not in self._ids:
            self._ids[entry.seen] = uuid.uuid4().hex
            self._log.add_sighting(self._ids[entry.seen], entry.seen)
        return self._ids[entry.seen]

    def refuse_if_regrouped(self, entry: StudyEntry) -> None:
        """Refuses an entry that another process has joined or separated, where nobody would see a decision."""
        recording = self._ids.get(entry.seen)
        own = self._joins[recording].others if recording in self._joins else ()
        if len(own) != len(entry.joined) or any(recording in join.others for join in self._joins.values()):
            raise LogError(f"{entry.name} was joined or separated elsewhere. Reload the page.")

    def add(self, entry: StudyEntry | None, action: Action) -> Action:
        """Logs an action, and gives it back with the versions in its context."""
        action = replace(action, context={"sleepqc": __version__, "code": code_version(), **action.context})
        self._log.add_action(self.enrol(entry) if entry else WHOLE_STUDY, action)
        return action

    def add_changes(
        self,
        entry: StudyEntry | None,
        reviewer: str,
        command: str,
        sha256: str,
        changes: Sequence[Change],
        reason: str = "",
    ) -> None:
        if changes:
            self.add(entry, Action(uuid.uuid4().hex, reviewer, command, None, sha256, tuple(changes), reason=reason))

    @cached_property
    def _assigned(self) -> set[str]:
        return self._log.recordings_with(ASSIGN)

    @cached_property
    def _joins(self) -> dict[str, Join]:
        return self._log.joins()

    @cached_property
    def _revisions(self) -> dict[str, int]:
        return self._log.revisions()
