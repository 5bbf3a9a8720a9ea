import re
import shutil

import numpy as np
import psutil
import pytest
from playwright.sync_api import expect

from sleepqc.dashboard.jobs.messages import CURRENT, Messages
from sleepqc.study.study import Study
from tests.builders import night_of, recording, series, span, write
from tests.servers import wait_until
from tests.store.kit import full_disk, garble_index


@pytest.fixture
def large_study(tmp_path):
    """Enough different files that analysing them takes several seconds."""
    text = write(tmp_path / "P000.csv").read_text()
    for number in range(1, 100):
        (tmp_path / f"P{number:03}.csv").write_text(text + "\n" * number)
    return tmp_path


def jobs_of(server):
    """The processes that the server's fork server has started."""
    return [job for child in psutil.Process(server.process.pid).children() for job in child.children()]


def messages_of(server):
    return next(server.temporary.glob("sleepqc-jobs-*"))


def test_a_cached_recording_opens_without_starting_a_process(tmp_path, serve, reviewer_at):
    write(tmp_path / "P01.csv")
    list(Study(tmp_path).reviews(analyse=True))
    write(tmp_path / "P02.csv", recording(end="9 12:00"))
    reviewer = reviewer_at(serve(tmp_path, cold=True))
    reviewer.open("P01")
    reviewer.use("accept")
    reviewer.saved()
    assert psutil.Process(reviewer.server.process.pid).children() == []
    reviewer.open("P02")
    assert psutil.Process(reviewer.server.process.pid).children() != []


def test_a_study_is_analysed_in_the_background_and_can_be_cancelled_and_resumed(large_study, serve, reviewer_at):
    reviewer = reviewer_at(serve(large_study))
    reviewer.open_study()
    reviewer.sees("job-text", " of 100")
    reviewer.click("Cancel")
    reviewer.sees("job-stopped", "Analysis stopped")
    left = len(Study(large_study).pending())
    assert 0 < left < 100

    reviewer.use("review_next")
    reviewer.wait_for_plot()
    reviewer.use("accept", "study")
    reviewer.saved()
    reviewer.page.get_by_placeholder("Find a recording").fill("P099")
    reviewer.page.get_by_role("link", name="P099").click()
    reviewer.wait_for_plot()
    assert len(Study(large_study).pending()) == left - 1

    reviewer.click("Resume")
    reviewer.sees("job-text", f" of {left - 1}")
    reviewer.drag("onset", 30)
    reviewer.saved()
    expect(reviewer.page.locator("#job-active")).to_be_hidden(timeout=90_000)
    assert Study(large_study).pending() == []
    expect(reviewer.page.locator("#job-stopped")).to_be_hidden()


def test_an_opened_recording_jumps_the_queue_and_a_killed_job_goes_on(large_study, serve, reviewer_at):
    reviewer = reviewer_at(server := serve(large_study))
    reviewer.open_study()
    reviewer.page.get_by_placeholder("Find a recording").fill("P099")
    reviewer.page.get_by_role("link", name="P099").click()
    reviewer.wait_for_plot()
    reviewer.sees("job-text", "Analysed")
    [job] = jobs_of(server)
    job.kill()
    shutil.rmtree(messages_of(server), ignore_errors=True)
    [again] = wait_until(lambda: [each for each in jobs_of(server) if each != job])
    expect(reviewer.page.locator("#job-text")).not_to_have_text(reviewer.page.locator("#job-text").inner_text())
    reviewer.click("Cancel")
    reviewer.sees("job-stopped", "Analysis stopped with")
    wait_until(lambda: not again.is_running())
    assert jobs_of(server) == []


def test_a_damaged_cache_is_filled_again_and_a_file_that_kills_its_jobs_stops_no_other(
    tmp_path, cache_folder, serve, reviewer_at
):
    def wait_for_the_job():
        wait_until(lambda: not study.pending())
        expect(reviewer.page.locator("#job-active")).to_be_hidden()

    write(tmp_path / "P01.csv")
    study, reviewer = Study(tmp_path), reviewer_at(server := serve(tmp_path))
    reviewer.open_study()
    wait_for_the_job()
    reviewer.page.get_by_role("link", name="Agreement").click()
    reviewer.sees("page", "Compare")
    for folder in (cache_folder / "analyses", messages_of(server)):
        garble_index(folder)
    reviewer.page.get_by_role("link", name="sleepqc").click()
    wait_for_the_job()

    arriving = tmp_path / ".arriving"
    write(arriving / "P02.csv", series(np.tile(recording().activity, 30)))  # long enough to be caught at work
    write(arriving / "P03.csv", recording(end="8 12:00"))
    arriving.rename(tmp_path / "new")
    study.refresh()
    fatal, messages = study.task(study.review(study.entries["P02"])).key, Messages(messages_of(server))
    for _ in range(2):
        wait_until(lambda: messages.get(CURRENT) == fatal)
        [job] = jobs_of(server)
        job.kill()
        wait_until(lambda job=job: set(jobs_of(server)) - {job})
    reviewer.sees("job-stopped", "Analysis stopped twice on P02")
    assert [review.status for review in study.reviews()] == ["not_started", "unreadable", "not_started"]
    reviewer.page.get_by_role("link", name="P02").click()
    reviewer.sees("page", "P02.csv: Its analysis stopped unexpectedly twice")


def test_edits_made_while_the_disk_is_full_or_the_server_is_down_are_kept_and_saved_later(tmp_path, serve, reviewer_at):
    write(tmp_path / "P01.csv")
    list(Study(tmp_path).reviews(analyse=True))
    reviewer = reviewer_at(server := serve(tmp_path))
    reviewer.recording = "P01"
    reviewer.open("P01", "2024-03-05")

    if psutil.LINUX:
        with full_disk(server, room=0):
            reviewer.use("earlier")
            reviewer.sees("save-alert", "1 change is not saved. The disk is full.")
            reviewer.sees("save-status", "Not saved")
            assert night_of(next(Study(tmp_path).reviews()), 5).status == "auto"
        assert reviewer.logged(5).sleep == span("5 22:59", "6 07:00")
        reviewer.use("later")
        reviewer.saved()

    server.stop(kill=True)
    reviewer.use("much_later", "pick_offset", "later")
    reviewer.sees("save-alert", "2 changes are not saved")
    reviewer.sees("save-status", "Not saved")
    server.start()
    assert reviewer.logged(5).sleep == span("5 23:10", "6 07:01")
    expect(reviewer.page.locator("#save-alert")).to_be_hidden()

    server.stop(kill=True)
    reviewer.use("no_sleep")
    reviewer.sees("save-alert", "1 change is not saved")
    reviewer.page.on("dialog", lambda warning: warning.accept())
    reviewer.page.goto("about:blank")
    server.start()
    reviewer.open_study()
    assert reviewer.logged(5).status == "no_sleep"
    reviewer.errors[:] = [error for error in reviewer.errors if not re.search("net::ERR_|status of 503", error)]
