from itertools import permutations, product

import pytest
from scipy import stats

from kmva_tui.report.ranks import Ranks


def ranks_of(*rows):
    return Ranks.of(list("abcdefg"[: len(rows[0])]), [[(0, each) for each in row] for row in rows])


def test_three_problems_with_two_algorithms_tied_could_be_chance():
    ranks = ranks_of(*[[2, 1, 1]] * 3)
    assert ranks.friedman_p == pytest.approx(1 / 9)
    assert "could be chance" in ranks.sentences([])[0]


@pytest.mark.parametrize(
    "rows",
    [
        [[3, 2, 1], [3, 2, 1]],
        [[3, 2, 1], [2, 3, 1], [3, 1, 1], [5, 5, 5]],
        [[4, 3, 2, 1], [3, 4, 1, 2]],
    ],
)
def test_a_small_design_gets_the_share_of_all_shuffles_that_are_as_extreme(rows):
    def statistic(table):
        return stats.friedmanchisquare(*zip(*table, strict=True)).statistic

    shuffles = [statistic(table) for table in product(*map(permutations, rows))]
    exact = sum(each >= statistic(rows) - 1e-9 for each in shuffles) / len(shuffles)
    assert ranks_of(*rows).friedman_p == pytest.approx(exact)


def test_a_larger_one_is_sampled_the_same_way_every_time():
    rows = [[3, 2, 1]] * 8 + [[1, 2, 3], [2, 3, 1]] * 3
    chi_square = stats.friedmanchisquare(*zip(*rows, strict=True)).pvalue
    assert ranks_of(*rows).friedman_p == ranks_of(*rows).friedman_p == pytest.approx(chi_square, rel=0.4)
