import psutil
import pytest
from playwright.sync_api import expect

from sleepqc.review.study import Study
from tests.builders import recording, span, write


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


def test_a_cached_recording_opens_without_starting_a_process(tmp_path, serve, reviewer_at):
    write(tmp_path / "P01.csv")
    list(Study(tmp_path).reviews(analyse=True))
    write(tmp_path / "P02.csv", recording(end="9 12:00"))
    reviewer = reviewer_at(serve(tmp_path))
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


def test_an_opened_recording_jumps_the_queue_and_a_job_that_dies_is_noticed(large_study, serve, reviewer_at):
    reviewer = reviewer_at(serve(large_study))
    reviewer.open_study()
    reviewer.page.get_by_placeholder("Find a recording").fill("P099")
    reviewer.page.get_by_role("link", name="P099").click()
    reviewer.wait_for_plot()
    reviewer.sees("job-text", "Analysed")
    [job] = jobs_of(reviewer.server)
    job.kill()
    reviewer.sees("job-stopped", "Analysis stopped")


def test_edits_made_while_the_server_is_down_are_kept_and_saved_when_it_returns(tmp_path, serve, reviewer_at):
    write(tmp_path / "P01.csv")
    list(Study(tmp_path).reviews(analyse=True))
    reviewer = reviewer_at(server := serve(tmp_path))
    reviewer.recording = "P01"
    reviewer.open("P01", "2024-03-05")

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
    reviewer.errors[:] = [error for error in reviewer.errors if "net::ERR_" not in error]
