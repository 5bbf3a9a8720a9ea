"""Work in other processes, any of which may die. Workers import this first, so it imports little.

The standard library's pools either hang or fail as a whole when a process dies, and cannot tell what it was on.
"""

import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")

TRIES = 2


def in_processes(
    work: Callable[[Item], Answer], items: Iterable[Item], jobs: int
) -> Generator[tuple[Item, Answer | None]]:
    """Each item with its result, as they finish. That is None for an item on which two processes have died."""
    waiting = deque((item, 1) for item in items)
    busy: dict[Any, tuple[_Worker, Item, int]] = {}  # by the worker's pipe
    idle: list[_Worker] = []
    try:
        while waiting or busy:
            while waiting and len(busy) < jobs:
                worker, (item, attempt) = idle.pop() if idle else _Worker(), waiting.popleft()
                busy[worker.pipe] = worker, item, attempt
                with suppress(OSError):  # its death shows below
                    worker.pipe.send((work, item))
            worker, item, attempt = busy.pop(wait(busy)[0])
            try:
                result = worker.pipe.recv()
                idle.append(worker)
            except (EOFError, OSError):
                worker.end()
                if attempt < TRIES:
                    waiting.append((item, attempt + 1))  # at the end, when memory may be less short
                    continue
                result = None
            yield item, result
    finally:
        for worker in (*idle, *(worker for worker, *_ in busy.values())):
            worker.end()


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, its_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(its_end,), daemon=True)
        self._process.start()
        its_end.close()

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent
    with suppress(EOFError, ConnectionError):  # the parent has gone
        while True:
            work, item = pipe.recv()
            pipe.send(work(item))
