import pytest

from sleepqc.text import listed, safe_name


@pytest.mark.parametrize(("parts", "words"), [("", ""), ("a", "a"), ("ab", "a and b"), ("abcd", "a, b, c and d")])
def test_a_list_in_words_has_and_before_its_last_part(parts, words):
    assert listed(iter(parts)) == words


def test_only_a_name_after_a_prefix_may_begin_with_a_minus():
    assert (safe_name("-P01 (a)"), safe_name("-P01 (a)", after_prefix=True)) == ("P01_a_", "-P01_a")
