import pytest

import kmva_tui as kmva
from kmva_tui.algorithms.progress import Progress
from kmva_tui.text import rough_duration
from kmva_tui.ui.widgets.live import _figures, _progress


def test_the_time_left_follows_the_pace_since_the_first_report():
    progress = Progress()
    progress.note(0.1, now=100)
    progress.note(0.15, now=101)
    assert progress.seconds_left(now=101) is None
    progress.note(0.4, now=106)
    assert progress.seconds_left(now=106) == 12


def test_a_search_that_stands_still_or_starts_again_has_no_estimate_yet():
    progress = Progress()
    progress.note(0.5, now=0)
    assert progress.seconds_left(now=60) is None
    progress.note(0.1, now=60)
    progress.note(0.2, now=61)
    assert progress.seconds_left(now=61) is None


@pytest.mark.parametrize(
    ("seconds", "text"), [(0.2, "1 second"), (80, "80 seconds"), (600, "10 minutes"), (4e9, "127 years")]
)
def test_an_estimate_is_no_more_precise_than_it_deserves(seconds, text):
    assert rough_duration(seconds) == text


@pytest.mark.parametrize(("bound", "shown"), [(125, ["125", "20%"]), (5e6, ["–", "–"])])
def test_a_bound_that_says_nothing_is_not_shown_as_a_gap(bound, shown):
    figures = {"baseline": 1, "distance": 101, "increase": 100, "disconnected": False, "upper_bound": bound}
    result = kmva.Result(**figures, progress=0.996, phase="proving", estimated_seconds_left=200)
    assert _figures(result).split()[-2:] == shown
    assert _progress(result).endswith(" 99%  proving · about 3 minutes left")
