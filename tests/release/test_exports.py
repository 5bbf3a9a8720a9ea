"""Every export of release 0.1.0 keeps its columns, and its values on the nights that were decided.

Columns may be added or put in another order, and a better detector may move an undecided night.
"""

import json
import re

import pandas as pd
import pytest
from click.testing import CliRunner

from sleepqc.cli import main

# Columns in which the release was wrong, with the reason: {("nights.csv", "waso_min"): "It counted ..."}.
# Their values are not compared. A column that holds a reviewer's decision never belongs here.
CORRECTED: dict[tuple[str, str], str] = {
    ("recordings.csv", "nights_reviewed"): "It counted nights that a trim had cut off before anyone had seen them",
    **{("recordings.csv", name): "It fitted unworn minutes as zeros" for name in ("mesor", "amplitude", "acrophase")},
}

TABLES = {
    "nights.csv": ["--format", "nights"],
    "nights.deidentified.csv": ["--format", "nights", "--deidentify"],
    "nights.reviewed-only.csv": ["--format", "nights", "--reviewed-only"],
    "episodes.csv": ["--format", "episodes"],
    "epochs.csv.gz": ["--format", "epochs"],
}
DECIDED = ("accepted", "bulk_accepted", "edited", "no_sleep", "excluded")
ALL_DECIDED = "P1161"  # this recording is signed off, so all its figures rest on decided nights
OF_THE_REVIEW = [
    *("recording", "participant", "file", "start", "end", "nights_reviewed", "nights_bulk_accepted", "nights_edited"),
    *("nights_excluded", "reason", "note", "trimmed_min", "signed_off_by", "signed_off_at", "second_reviewer"),
    *("second_signed_off_at", "nights_to_adjudicate", "nights_adjudicated"),
]


@pytest.fixture
def expected(release):
    return release / "expected"


@pytest.fixture
def export(folder, tmp_path):
    def written(name, *options, command="export"):
        result = CliRunner().invoke(main, [command, str(folder), "--out", str(tmp_path / name), *options])
        assert result.exit_code == 0, result.output
        return tmp_path / name

    return written


def table(path):
    return pd.read_csv(path, sep="\t" if path.suffix == ".tsv" else ",", dtype=str, keep_default_na=False)


def assert_kept(name, old, new, rows=lambda each: each):
    """`new` has every column of `old`, and the same values in those of its `rows`."""
    assert [column for column in old if column not in new] == []
    columns = [column for column in old if (name, column) not in CORRECTED]
    old, new = (rows(each)[columns].reset_index(drop=True) for each in (old, new))
    assert len(old) > 0
    pd.testing.assert_frame_equal(new, old, obj=name)


@pytest.mark.parametrize("name", TABLES)
def test_decided_nights_keep_their_values(expected, export, name):
    new = table(export(name.removesuffix(".gz"), *TABLES[name]))
    kind = re.sub(r"\..*", ".csv", name)
    assert_kept(kind, table(expected / name), new, lambda rows: rows[rows["status"].isin(DECIDED)])


@pytest.mark.parametrize("name", ["history", "key"])
def test_the_history_and_the_key_keep_every_row(expected, export, name):
    assert_kept(f"{name}.csv", table(expected / f"{name}.csv"), table(export(f"{name}.csv", "--format", name)))


def test_recordings_keep_the_state_of_their_review_and_a_finished_one_keeps_its_figures(expected, export):
    old, new = table(expected / "recordings.csv"), table(export("recordings.csv", "--format", "recordings"))
    assert_kept("recordings.csv", old[OF_THE_REVIEW], new)
    assert_kept("recordings.csv", old, new, lambda rows: rows[rows["participant"] == ALL_DECIDED])


def test_the_agreement_tables_are_the_same(expected, export):
    new = export("agreement", command="agreement")
    for old in sorted((expected / "agreement").iterdir()):
        assert_kept(old.name, table(old), table(new / old.name))


@pytest.mark.parametrize("name", ["bids", "dpsleep", "pyactigraphy-diary", "pyactigraphy-mask"])
def test_files_for_other_tools_keep_their_names_and_columns_and_a_finished_recordings_values(expected, export, name):
    new = export(name, "--format", name)
    paths = [path.relative_to(expected / name) for path in (expected / name).rglob("*.*sv")]
    assert len(paths) == 4
    for path in paths:
        old = table(expected / name / path)
        if ALL_DECIDED in path.name:
            assert_kept(name, old, table(new / path))
        assert set(old) <= set(table(new / path))
    for sidecar in (expected / name).rglob("*.json"):
        assert keys(json.loads(sidecar.read_bytes())) <= keys(
            json.loads((new / sidecar.relative_to(expected / name)).read_bytes())
        )


def test_ggirs_sleeplog_keeps_its_columns_and_a_finished_recordings_cells(expected, export):
    """It has as many numbered columns as its recordings need, so empty cells are not compared."""
    old, new = table(expected / "ggir-sleeplog.csv"), table(export("log.csv", "--format", "ggir-sleeplog"))
    assert {re.sub(r"\d+_", "_", column) for column in old} <= {re.sub(r"\d+_", "_", column) for column in new}

    def cells(rows):
        (row,) = rows[rows["ID"].str.startswith(ALL_DECIDED)].to_dict("records")
        return {column: cell for column, cell in row.items() if cell}

    assert cells(new) == cells(old)


def test_ggir_is_told_to_drop_the_same_nights(expected, export):
    new = table(export("cleaning.csv", "--format", "ggir-cleaning"))
    assert_kept("ggir-cleaning.csv", table(expected / "ggir-cleaning.csv"), new)


def keys(record, above=()):
    """The path to every value in a JSON object."""
    if isinstance(record, list):
        return {path for each in record for path in keys(each, above)}
    if isinstance(record, dict):
        return {path for name, value in record.items() for path in (*keys(value, (*above, name)), (*above, name))}
    return set()


def test_the_provenance_keeps_its_fields_and_the_methods_their_citations(expected, export):
    old = json.loads((expected / "provenance.json").read_bytes())
    new = json.loads(export("provenance.json", "--format", "provenance").read_bytes())
    assert keys(old) - keys(new) == set()
    assert [new["nights"][status] for status in DECIDED] == [old["nights"][status] for status in DECIDED]
    assert (new["other_files"], new["last_decision"]) == (old["other_files"], old["last_decision"])

    cited = re.findall(r"\([A-Z][^()]* \d{4}\)", (expected / "methods.txt").read_text(encoding="utf-8"))
    methods = export("methods.txt", "--format", "methods").read_text(encoding="utf-8")
    assert len(cited) == 6
    assert [citation for citation in cited if citation not in methods] == []


def test_the_workbook_keeps_its_tables(expected, export):
    sheets = pd.read_excel(export("tables.xlsx", "--format", "xlsx"), sheet_name=None, nrows=0)
    sheets = {name.lower(): sheet for name, sheet in sheets.items()}
    for name in ("nights", "recordings", "episodes", "history"):
        assert set(table(expected / f"{name}.csv")) <= set(sheets[name])
