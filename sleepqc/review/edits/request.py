"""What a reviewer asks for, and its refusal."""

from dataclasses import dataclass
from datetime import date

from sleepqc.clock import Edge, Span
from sleepqc.errors import SleepQCError
from sleepqc.review.history import View


class EditError(SleepQCError):
    """The refusal of an edit that breaks a rule. Nothing was changed."""


@dataclass(frozen=True)
class Edit:
    """One request of a reviewer. Its times are absolute, so it means the same whenever it arrives."""

    token: str
    reviewer: str
    command: str
    night: date | None = None
    edge: Edge = "onset"
    time: int = 0
    text: str = ""  # a note, a typed time, or else the reason
    seen: Span | None = None  # the times on the reviewer's screen: the night's, or those of the lane to adopt
    counted: tuple[Span, ...] = ()  # the sleeps to accept in bulk
    batch: str = ""  # see `Verdict`
    span: Span | None = None  # the nap, time in bed or mark as it should be; None deletes it
    was: Span | None = None  # as it is; None draws a new one
    entry: str = ""  # the token of the action whose result is to be restored

    # What the reviewer's page showed. Without a revision, the edit is never taken for stale.
    view: View | None = None
    revision: int | None = None
    known: tuple[str, ...] = ()  # the tokens of later actions: the page's own, and those that the reviewer overrules
    insist: bool = False  # the reviewer chose this edit over another's
    ask_first: bool = False  # if it reaches beyond its night, it waits until the reviewer has confirmed it

    @property
    def reason(self) -> str:
        """The reason, for a command that needs one. Raises EditError if none was given."""
        if not self.text:
            raise EditError("Give a reason.")
        return self.text
