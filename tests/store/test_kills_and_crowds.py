"""The real server, killed in mid-edit, and used by many at once."""

import itertools
import random
import select
import shutil
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from http.client import HTTPException

import psutil
import pytest

from sleepqc.review.decisions import Note
from sleepqc.store.backups import Backups
from sleepqc.study.study import Study
from tests.servers import Server, wait_until
from tests.store.kit import answer_on, pending_edit, post, send, small_study, sql, study_id, tokens

pytestmark = pytest.mark.slow

HOT = bytes.fromhex("d9d505f920a163d7")  # begins a journal from just before SQLite changes the database itself
MOMENTS = ("any", "writing", "committing", "committed")


def state_of(journal):
    with suppress(FileNotFoundError):
        return "committing" if journal.read_bytes().startswith(HOT) else "writing"
    return None


def stop_at(moment, server, connection, journal, delay_s):
    """Freezes the server at this moment of an edit. False if the answer came first."""
    deadline, written = time.monotonic() + delay_s, False
    while not select.select([connection.sock], [], [], 0.0001)[0]:
        state = state_of(journal)
        written = written or bool(state)
        if {"any": time.monotonic() >= deadline, "committed": written and not state}.get(moment, state == moment):
            server.process.suspend()
            wait_until(lambda: server.process.status() == psutil.STATUS_STOPPED)
            if not select.select([connection.sock], [], [], 0)[0]:
                return True
            server.process.resume()
    return False


@pytest.mark.skipif(sys.platform != "linux", reason="50 starts take minutes without the fork server")
def test_50_kills_in_mid_edit_lose_no_acknowledged_edit(tmp_path):
    study, chance = small_study(tmp_path / "study", 10), random.Random(0)
    journal, entries = study.state / "decisions.sqlite-journal", itertools.cycle(study.entries.values())
    acknowledged, unanswered, kills = [], None, Counter()
    with Server(study.root) as server:
        own_id = study_id(server)
        for moment in itertools.islice(itertools.cycle(MOMENTS), 50):
            for attempt in itertools.count():
                unanswered = pending_edit(own_id, next(entries))
                connection = send(server, unanswered)
                aim = (moment, chance.uniform(0, 0.015)) if attempt < 10 else ("any", 0)
                if stop_at(aim[0], server, connection, journal, aim[1]):
                    break
                assert answer_on(connection)["logged"]
                acknowledged.append(unanswered["edit"]["token"])
            server.stop(kill=True)
            with pytest.raises((ConnectionError, HTTPException)):
                answer_on(connection)

            # On a copy, so that the next server meets the journal itself.
            copy = shutil.copytree(study.state, tmp_path / "copy", ignore=shutil.ignore_patterns("backups"))
            logged, token = tokens(copy / "decisions.sqlite"), unanswered["edit"]["token"]
            shutil.rmtree(copy)
            assert logged in (acknowledged, [*acknowledged, token])
            kills.update(in_flight=1, hot_journal=state_of(journal) == "committing", saved_unanswered=token in logged)

            server.start()
            between = pending_edit(
                own_id, study.entries[unanswered["recording"]]
            )  # so that a repeat would change the note
            assert post(server, between)["logged"]
            assert post(server, unanswered)["logged"]
            acknowledged = list(dict.fromkeys([*logged, between["edit"]["token"], token]))
    print(f"Kills: {dict(kills)}. Edits: {len(acknowledged)}.")
    assert tokens(study.log.path) == acknowledged
    assert sum(len(review.history.actions) for review in Study(study.root).reviews()) == len(acknowledged)
    assert kills["in_flight"] == 50
    assert 0 < kills["saved_unanswered"] < 50
    assert tokens(Backups(study.log.path).all()[0].path) == acknowledged, "a clean stop makes a backup"


@pytest.mark.parametrize(("processes", "edits"), [(1, 2000), (3, 240)])
def test_8_reviewers_editing_at_once_lose_nothing_and_never_have_to_try_again(tmp_path, processes, edits):
    study = small_study(tmp_path, edits // 25)
    entries = list(study.entries.values())

    def review(number):
        """All go through the recordings in the same order, so they keep meeting on the same night."""
        server = servers[number % processes]
        letters = [pending_edit(own_id, entries[i % len(entries)], f"RA {number}") for i in range(edits // 8)]
        for each in letters:
            answer = post(server, each)
            assert answer.get("logged"), answer
        return [each["edit"]["token"] for each in letters]

    with ExitStack() as stack, ThreadPoolExecutor(8) as pool:
        servers = [stack.enter_context(Server(tmp_path)) for _ in range(processes)]
        own_id = study_id(servers[0])
        sent = list(pool.map(review, range(8)))

    assert len(tokens(study.log.path)) == edits
    for number, own in enumerate(sent):
        logged = sql(study.log.path, f"SELECT token FROM actions WHERE reviewer = 'RA {number}' ORDER BY seq")
        assert [token for (token,) in logged] == own
    histories = [review.history for review in Study(tmp_path).reviews()]
    assert sum(len(history.actions) for history in histories) == edits
    for history in histories:
        changes = [change for action in history.actions for change in action.changes if isinstance(change.new, Note)]
        assert [change.old for change in changes] == [None, *(change.new for change in changes[:-1])]
