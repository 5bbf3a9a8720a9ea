import csv

from playwright.sync_api import expect

from sleepqc.study import second_review
from tests.two_reviewers import act, score, study_of


def test_sending_comparing_and_withdrawing(tmp_path, serve, reviewer_at):
    study = study_of(tmp_path, "P01", "P02", "P03")
    reviewer = reviewer_at(serve(tmp_path))
    page = reviewer.page
    page.goto(f"{reviewer.server.url}agreement/corrections")
    reviewer.sees("agreement-corrections", "Review some nights first")
    reviewer.give_name("Ann")
    page.get_by_role("link", name="Between reviewers").click()
    reviewer.sees("agreement-reviewers", "Send recordings to a second reviewer")

    page.get_by_label("Send to").fill("Ben")
    page.get_by_text("Recordings that I choose").click()
    page.locator("#send-chosen").click()
    page.get_by_role("checkbox", name="P01").click()
    reviewer.press("Escape")
    reviewer.sees("send-preview", "Chosen")
    reviewer.click("Send 1 recording")
    reviewer.sees("send-done", "Sent 1 recording to Ben.")
    page.get_by_text("A random sample").click()
    page.get_by_label("Share (%)").fill("many")
    reviewer.sees("send-preview", "Give the share as a number")
    page.get_by_label("Seed").fill("7")
    page.get_by_label("Share (%)").fill("100")
    reviewer.sees("send-preview", "100% sample with seed 7: 2 of 2 recordings")
    reviewer.click("Send 2 recordings")
    reviewer.sees("assigned-tiles", "3 of 3")
    assert second_review.assigned(study)[2].history.actions[-1].reason.startswith("100% sample with seed 7")

    act(study, "P01", "Ann", "accept", 5)
    score(study, "P01", "Ben", 5, "5 23:20", "6 07:00")
    page.get_by_label("Tolerance (min)").fill("0")
    reviewer.press("Enter")
    reviewer.sees("tolerance-error", "still 30")
    page.get_by_label("Tolerance (min)").fill("5")
    reviewer.press("Enter")
    reviewer.sees("agreement-reviewers", "both edges within 5 min")
    reviewer.sees("assigned-notes", "sign off your review of 1 recording")
    expect(page.locator("#adjudicate")).to_be_disabled()

    page.locator(".ag-row[row-id=P03] input").click()
    for answer in ("Cancel", "Withdraw"):
        page.locator("#withdraw").click()
        reviewer.sees("withdraw-dialog", "Withdraw 1 recording")
        page.locator("#withdraw-dialog").get_by_role("button", name=answer).click()
        expect(page.locator("#withdraw-dialog")).to_be_hidden()
    reviewer.sees("assigned-tiles", "2 of 3")
    expect(page.locator("#withdraw")).to_be_disabled()

    page.locator("summary", has_text="Download").click()
    with page.expect_download() as download:
        page.get_by_text("Every night, with both sets of times").click()
    (night,) = csv.DictReader(download.value.path().read_text("utf-8").splitlines())
    assert (night["second_onset"], night["agree"]) == ("2024-03-05T23:20:00", "0")
    page.locator("#agreement-reviewers-onset .point").click(force=True)
    expect(page).to_have_url(f"{reviewer.server.url}recording/P01?night=2024-03-05")
    reviewer.wait_for_plot()

    page.go_back()
    reviewer.sees("assigned-tiles", "2 of 3")
    reviewer.give_name("Ben")
    reviewer.sees("agreement-reviewers", "Left out: 2 recordings")
    page.get_by_role("link", name="P02").click()
    reviewer.wait_for_plot()
    assert "/recording/P02" in page.url

    page.go_back()
    reviewer.sees("assigned-tiles", "2 of 3")
    reviewer.give_name("Cy")
    page.locator("#adjudicate:enabled").click()
    reviewer.wait_for_plot()
    assert "/recording/P01?night=2024-03-05" in page.url
