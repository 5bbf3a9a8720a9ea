from playwright.sync_api import expect

from sleepqc.study.study import Study
from tests.builders import at, decide, march, night_of


def test_corrections_are_previewed_overruled_and_imported(open_new, tmp_path):
    reviewer = open_new()
    page, name, study = reviewer.page, reviewer.recording, Study(reviewer.server.folder)
    decide(study, name, "no_sleep", march(6), "Ann")
    decide(study, name, "no_sleep", march(7), "Ann")
    rows = [f"{name},2024-03-0{day},{onset},<b>x</b>,0" for day, onset in enumerate(["late", *["23:30"] * 3], 4)]
    (path := tmp_path / "fixed.csv").write_text("\n".join(["recording,night,onset,note,revision", *rows, ""]))

    page.get_by_role("link", name="sleepqc", exact=True).click()
    reviewer.click("Import corrections")
    with page.expect_file_chooser() as chooser:
        reviewer.click("Choose file…")
    chooser.value.set_files(path)
    for text in ("“late” is not a time", "Ann has changed this night", "<b>x</b>"):
        reviewer.sees("import-preview", text)
    reviewer.click("Overrule all")
    reviewer.sees("import-tally", "3 nights to change")
    page.get_by_label("Overrule with line 5").click()
    reviewer.click("Import 2 nights")
    reviewer.sees("toast", "Imported: 2 nights changed.")
    expect(page.locator("#import-dialog")).to_be_hidden()

    review = study.review(study.entries[name], analyse=True)
    assert [night.status for night in review.nights[:4]] == ["auto", "edited", "edited", "no_sleep"]
    assert night_of(review, 6).sleep.start == at("6 23:30")
