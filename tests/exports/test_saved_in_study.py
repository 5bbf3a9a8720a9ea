"""An export that is saved in the study's folder is never input."""

import zipfile
from pathlib import Path

import pytest

from sleepqc.exports import FORMATS
from sleepqc.exports.saving import write_folder, zipped
from sleepqc.exports.source import ExportOptions, ExportSource
from sleepqc.folder.classify import RECORDING_KINDS, classify
from sleepqc.study.study import Study
from tests.builders import decide, export_bytes, march, recording, span, write
from tests.exports.consumers import unzipped


@pytest.fixture
def study(tmp_path):
    write(tmp_path / "P01.csv", recording(end="6 12:00", off=[("5 14:00", "5 15:00")]))
    study = Study(tmp_path)
    decide(study, "P01", "nap", march(5), span=span("5 16:00", "5 17:00"))
    return study


def test_no_export_in_any_form_or_under_any_name_is_a_recording_or_a_diary(study, tmp_path_factory):
    empty = Study(tmp_path_factory.mktemp("empty"))
    for number, source in enumerate(
        [ExportSource(study), ExportSource(study, ExportOptions(deidentified=True)), ExportSource(empty)]
    ):
        folder = study.root / f"form{number}"
        folder.mkdir()
        for name, layout in FORMATS.items():
            if layout.deidentifies or not source.options.deidentified:
                content = b"".join(layout.content(source))
                for stem in (f"P01 {name} sleeplog", f"table {len(list(folder.iterdir()))}"):
                    (folder / (stem + Path(layout.file_name).suffix)).write_bytes(content)
                if layout.files:
                    write_folder(folder / name, layout.files(source))
                    zipfile.ZipFile(folder / f"{stem}.zip").extractall(folder / "unpacked")
    after = Study(study.root)
    assert (list(after.entries), after.metadata_hashes(), after.warnings()) == (["P01"], {}, [])


def test_an_export_that_a_spreadsheet_saved_again_is_still_known(study):
    path = study.root / "sleeplog.csv"
    path.write_bytes(b"\xef\xbb\xbf" + export_bytes(study, "ggir-sleeplog").replace(b",", b";"))
    assert classify(path) == "other"


def test_the_same_layouts_without_the_mark_are_someones_diaries(study):
    diary = unzipped(export_bytes(study, "pyactigraphy-diary"))["P01_diary.csv"]
    for content in (export_bytes(study, "ggir-sleeplog"), diary):
        (study.root / "theirs.csv").write_bytes(content.replace(b"sleepqc_export", b""))
        review = next(Study(study.root).reviews(analyse=True))
        reported = review.diary_nights[march(4)]
        assert (reported.onset, reported.offset // 3600 % 24 in (6, 7)) == (review.nights[0].sleep.start, True)


def test_an_archive_that_also_holds_a_recording_still_gets_a_row(study):
    path = study.root / "both.zip"
    path.write_bytes(zipped([("a.csv", export_bytes(study)), ("b.csv", (study.root / "P01.csv").read_bytes())]))
    assert classify(path) in RECORDING_KINDS
