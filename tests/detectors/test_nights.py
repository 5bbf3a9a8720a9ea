from sleepqc.clock import DAY, Span
from sleepqc.detectors.nights import best_overlaps, median_shift_s


def test_the_best_overlap_is_found_among_spans_that_are_out_of_order_or_nested():
    spans = [Span(50, 60), Span(0, 40), Span(5, 10), Span(70, 70)]
    sleeps = [Span(30, 55), Span(38, 55), Span(40, 50), Span(65, 75)]
    assert best_overlaps(sleeps, spans) == [Span(0, 40), Span(50, 60), None, None]


def test_shifts_go_the_short_way_round_the_clock():
    assert median_shift_s([DAY - 600, 2 * DAY - 300, -DAY + 900]) == -300
