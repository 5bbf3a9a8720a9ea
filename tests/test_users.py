import os
import stat

import pytest
from click.testing import CliRunner

from sleepqc.cli import main
from sleepqc.store.accounts import Accounts

PASSWORD = "café at half past"


@pytest.fixture
def user(tmp_path):
    return lambda command, *more, typed=PASSWORD: CliRunner().invoke(
        main, ["user", command, str(tmp_path), *more], input=f"{typed}\r\n"
    )


@pytest.fixture
def accounts(tmp_path):
    return Accounts(tmp_path / ".sleepqc")


def test_an_account_from_its_adding_to_its_removal(user, accounts, tmp_path):
    assert (user("list").stdout, accounts.required) == ("", False)
    assert "asks everyone to sign in" in user("add", " Scorer  Ö ").stderr
    user("add", "adjudicator")
    assert user("list").stdout == "adjudicator\nScorer Ö\n"
    assert accounts.check("scorer ö", "cafe\u0301 at half past").name == "Scorer Ö"
    assert "half past" not in accounts.path.read_text(encoding="utf-8")
    assert os.name == "nt" or stat.S_IMODE(accounts.path.stat().st_mode) == 0o600

    user("password", "SCORER Ö", typed="something else entirely")
    assert not accounts.check("Scorer Ö", PASSWORD)
    assert accounts.check("Scorer Ö", "something else entirely")

    user("remove", "scorer ö")
    assert "nobody can sign in" in user("remove", "adjudicator").stderr
    assert "no account left" in CliRunner().invoke(main, ["serve", str(tmp_path)]).stderr
    assert [path.name for path in accounts.path.parent.iterdir()] == ["accounts.json"]


def test_accounts_follow_the_state_folder(user, accounts, tmp_path):
    user("add", "RA", "--state", str(tmp_path / "kept" / "here"))
    assert (Accounts(tmp_path / "kept" / "here").names(), accounts.required) == (["RA"], False)


def test_mistakes_get_one_line_and_change_nothing(user, accounts):
    user("add", "RA")
    before = accounts.path.read_bytes()
    refusals = {
        "RA already has an account": user("add", "ra"),
        "at least 12 characters": user("add", "RB", typed="short"),
        "cannot be typed": user("add", "RB", typed="a tab\tin the middle"),
        "printable characters": user("add", " "),
        "no account called RB": user("remove", "RB"),
    }
    accounts.path.with_suffix(".lock").touch()
    refusals["being changed"] = user("remove", "RA")
    for cause, result in refusals.items():
        assert (result.exit_code, result.stderr.count("\n")) == (1, 1)
        assert cause in result.stderr
    assert accounts.path.read_bytes() == before


@pytest.mark.parametrize(
    ("text", "cause"), [("", "damaged"), ('{"version": 1}', "damaged"), ('{"version": 2}', "newer")]
)
def test_a_file_that_is_not_understood_is_left_alone_and_not_served(user, accounts, tmp_path, text, cause):
    accounts.path.parent.mkdir()
    accounts.path.write_text(text)
    assert cause in user("add", "RA").stderr
    assert cause in CliRunner().invoke(main, ["serve", str(tmp_path)]).stderr
    assert accounts.path.read_text() == text
