"""What is left to do in each recording of a study, kept so that a large study is not read again for every night."""

import threading
from dataclasses import dataclass
from datetime import date

from sleepqc.review.queue import Waiting, waiting_nights
from sleepqc.review.review import Review, Status
from sleepqc.review.study import Study


@dataclass(frozen=True)
class Todo:
    status: Status
    basis: str
    revision: int
    nights: tuple[Waiting, ...]
    ch_in_doubt: bool
    open_ch_at: date | None  # the night to show it on, if its CH flag is still to be decided

    @classmethod
    def of(cls, review: Review) -> "Todo":
        open_ch_at = review.first_night() if review.to_review and review.ch_flag == "open" else None
        nights = tuple(waiting_nights(review))
        return cls(review.status, review.basis, len(review.history.actions), nights, review.ch_in_doubt, open_ch_at)


class Backlog:
    def __init__(self, study: Study) -> None:
        self._study = study
        self._lock = threading.Lock()
        self._todos: dict[str, Todo] = {}
        self._stamps: dict[str, object] = {}  # what each was made from; none for one that still lacks its analysis

    def todos(self) -> dict[str, Todo]:
        """By recording, as the log now stands, whoever wrote to it. Only what has changed is read again."""
        with self._lock:
            entries, paperwork = self._study.entries, self._study.paperwork
            with self._study.reading() as ledger:
                common = ledger.revision(None)
                stamps = {name: (entry, ledger.revision(entry), paperwork, common) for name, entry in entries.items()}
            changed = [entries[name] for name, stamp in stamps.items() if self._stamps.get(name) != stamp]
            for review in self._study.reviews(*changed) if changed else ():
                self._todos[review.name] = Todo.of(review)
                self._stamps[review.name] = stamps[review.name] if review.analysis else None
            return {name: self._todos[name] for name in entries}
