"""Slows down the guessing of passwords."""

import math
import threading
import time
from collections import deque
from typing import NamedTuple

from sleepqc.review.reviewers import reviewer_key
from sleepqc.store.accounts import LONGEST_NAME

WINDOW_S = 60
# One address has fewer tries at a name than the name has in all, so it cannot lock that person out elsewhere.
MOST_FOR_BOTH = 5
MOST_FOR_NAME = 15
MOST_FOR_ADDRESS = 30


class Attempt(NamedTuple):
    at: float
    name: str
    address: str


class Throttle:
    """The recent attempts to sign in. Every name counts alike, whether or not it has an account."""

    def __init__(self) -> None:
        self._attempts: deque[Attempt] = deque()
        self._lock = threading.Lock()

    def wait_s(self, name: str, address: str) -> int:
        """The seconds to wait. At 0 the attempt is counted at once, so that many in parallel gain nothing."""
        with self._lock:
            new = Attempt(time.monotonic(), _key(name), address)
            while self._attempts and self._attempts[0].at <= new.at - WINDOW_S:
                self._attempts.popleft()
            for_name = [old for old in self._attempts if old.name == new.name]
            for_address = [old for old in self._attempts if old.address == address]
            for_both = [old for old in for_name if old.address == address]
            limits = (for_both, MOST_FOR_BOTH), (for_name, MOST_FOR_NAME), (for_address, MOST_FOR_ADDRESS)
            if full := [attempts[0].at for attempts, most in limits if len(attempts) >= most]:
                return max(1, math.ceil(max(full) + WINDOW_S - new.at))
            self._attempts.append(new)
            return 0

    def forgive(self, name: str, address: str) -> None:
        with self._lock:
            self._attempts = deque(old for old in self._attempts if (old.name, old.address) != (_key(name), address))


def _key(name: str) -> str:
    return reviewer_key(name)[:LONGEST_NAME]
