from sleepqc.figures.trends import clock_figure, series_figure
from sleepqc.variables import Measured
from sleepqc.variables.trends import NightlySeries
from tests.builders import do, march, recording, review_of, span


def test_nights_that_are_left_out_are_marked_with_their_reason_and_are_on_no_other_row():
    review = do(review_of(recording(end="6 12:00")), "no_sleep", 4)
    review = do(review, "adopt", 5, seen=span("5 23:00", "6 06:00"))
    nightly = NightlySeries(Measured(review, None).nights)
    left_out, duration, *_ = series_figure(nightly, None, "timing", march(5))["data"]
    assert left_out["text"] == ["<b>Night of Mon 4 Mar 2024</b><br>Awake all night."]
    assert (duration["customdata"], list(duration["y"])) == (["2024-03-05"], [7])
    onsets, _, offsets, _ = clock_figure(nightly)["data"]
    assert (onsets["r"], list(onsets["theta"]), list(offsets["theta"])) == ([2], [345], [90])

    nothing = series_figure(NightlySeries(Measured(do(review, "no_sleep", 5), None).nights), None, "results", march(5))
    assert [note["text"] for note in nothing["layout"]["annotations"]].count("No valid night has this.") == 4
