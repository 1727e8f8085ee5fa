"""Which algorithm does best across problems, and whether that could be chance."""

from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from scipy import stats

LEVEL = 0.05
MOST_PERMUTATIONS = 49_999


@dataclass(frozen=True)
class Duel:
    """A sign test. Sizes of increases can't be compared between networks, so only who wins counts."""

    better: str
    worse: str
    wins: int
    losses: int
    p: float
    """Adjusted by Holm's method for the number of duels."""


@dataclass(frozen=True)
class Ranks:
    problems: int
    mean_ranks: dict[str, float]
    """Best first; 1 is the best possible."""
    sole_wins: dict[str, int]
    """On how many problems each is best alone."""
    friedman_p: float | None
    duels: list[Duel]

    @classmethod
    def of(cls, labels: list[str], standings: list[list[tuple[float, float]]]) -> "Ranks":
        """Standings are by problem, then by label; higher is better."""
        levels = [[sorted(set(row), reverse=True).index(each) for each in row] for row in standings]
        ranks = stats.rankdata(levels, axis=1)
        order = np.argsort(ranks.mean(axis=0), kind="stable").tolist()
        varied = len(labels) > 2 and bool(np.ptp(ranks, axis=1).any())
        return cls(
            problems=len(standings),
            mean_ranks={labels[at]: float(ranks[:, at].mean()) for at in order},
            sole_wins={labels[at]: int((ranks[:, at] == 1).sum()) for at in order},
            friedman_p=_friedman_p(ranks) if varied else None,
            duels=_duels({labels[at]: ranks[:, at].tolist() for at in order}),
        )

    def sentences(self, claimed: list[str]) -> list[str]:
        found = []
        if self.friedman_p is not None:
            meaning = (
                "the algorithms differ" if self.friedman_p < LEVEL else "the differences could be chance"
            )
            found.append(
                f"Friedman test over {self.problems} problems: p = {self.friedman_p:.2g}, so {meaning}."
            )
        found += [
            f"{duel.better} against {duel.worse}: {duel.wins} wins, {duel.losses} losses, p = "
            f"{duel.p:.2g} (sign test, Holm)."
            for duel in self.duels[:10]
        ]
        return [*found, self.verdict(claimed)] if claimed else found

    def verdict(self, claimed: list[str]) -> str:
        clear = {
            (duel.better, duel.worse) for duel in self.duels if duel.p < LEVEL and duel.wins > duel.losses
        }
        subject = f"The claimed ranking ({', '.join(claimed)})"
        if all(self.mean_ranks[first] < self.mean_ranks[second] for first, second in pairwise(claimed)):
            weak = [
                f"{first} over {second}"
                for first, second in pairwise(claimed)
                if (first, second) not in clear
            ]
            return f"{subject} holds" + (
                f" in order, but {' and '.join(weak)} could be chance." if weak else "."
            )
        ours = ", ".join(label for label in self.mean_ranks if label in claimed)
        upsets = [
            f"{second} beats {first}"
            for first, second in combinations(claimed, 2)
            if (second, first) in clear
        ]
        evidence = (
            f"{' and '.join(upsets)} at the 5% level"
            if upsets
            else "no reversal is significant at the 5% level"
        )
        return f"{subject} does not hold: the order here is {ours}, and {evidence}."


def _friedman_p(ranks: Any) -> float:
    """SciPy vouches for the chi-square only above 10 problems and 6 algorithms.

    Otherwise each problem's ranks are shuffled: in every way, or in a fixed sample of ways if those are many.
    Ties stay as they are, so Friedman's statistic rises and falls with the squared sums of the ranks.
    """
    problems, algorithms = ranks.shape
    if problems > 10 and algorithms > 6:
        return float(stats.friedmanchisquare(*ranks.T).pvalue)
    test = stats.permutation_test(
        ranks.T,
        lambda *columns, axis: sum(column.sum(axis=axis) ** 2 for column in columns),
        permutation_type="samples",
        vectorized=True,
        n_resamples=MOST_PERMUTATIONS,
        batch=1000,
        alternative="greater",
        random_state=0,
    )
    return float(test.pvalue)


def _duels(ranks: dict[str, list[float]]) -> list[Duel]:
    raw = []
    for better, worse in combinations(ranks, 2):
        pairs = list(zip(ranks[better], ranks[worse], strict=True))
        wins, losses = sum(one < other for one, other in pairs), sum(one > other for one, other in pairs)
        raw.append(
            (
                float(stats.binomtest(wins, wins + losses).pvalue) if wins + losses else 1.0,
                better,
                worse,
                wins,
                losses,
            )
        )
    duels, adjusted = [], 0.0
    for place, (p, better, worse, wins, losses) in enumerate(sorted(raw)):
        adjusted = min(1.0, max(adjusted, p * (len(raw) - place)))
        duels.append(Duel(better, worse, wins, losses, adjusted))
    return duels
