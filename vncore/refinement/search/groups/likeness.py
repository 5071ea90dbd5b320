"""A first guess at who is who, from each vertex's surroundings. It steers the search and is not evidence.

A member's ties to outsiders change its degree, but hardly the number of triangles that its ties inside the
group are in. Pairs alike in that are promising, and more so if their neighbours are too.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vncore.refinement.model.arrays import with_data
from vncore.refinement.model.network import Network
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.search.groups.rates import NOWHERE, Rates, Setting
from vncore.runtime.progress import Progress

_PROFILE_LENGTH = 24
_PROFILE_NOISE = 0.1
_MOST_CELLS, _LEAST_ROWS = 15_000_000, 20
_ROUNDS = 4
_HEARSAY = 0.8  # How much the neighbours' scores count.
_UNMATCHED_NEIGHBOUR = 0.05  # What a neighbour with no good candidate scores, where an average one scores 1.
_CANDIDATES = 3
_GUIDING_WEIGHT, _LEAST_GUIDING = 0.5, -4.0


@dataclass(frozen=True, eq=False)
class Likeness:
    setting: Setting
    rows: np.ndarray  # all of them, unless the network is huge
    scores: np.ndarray  # by these rows and all columns

    @classmethod
    def of(cls, rates: Rates, order: np.ndarray, progress: Progress) -> Likeness:
        rows = order[: max(_MOST_CELLS // rates.setting.problem.y.size, _LEAST_ROWS)]
        return cls(rates.setting, rows, _scores(rates, rows, progress).T)

    def guide(self, row: int, columns: np.ndarray) -> np.ndarray:
        """For a beam. It helps in sparse groups, and misleads in some dense ones."""
        place = np.flatnonzero(self.rows == row)
        scores = self.scores[place[0], columns] if len(place) else np.zeros(len(columns), np.float32)
        return _GUIDING_WEIGHT * np.maximum(scores, _LEAST_GUIDING)

    def anchors(self) -> list[tuple[int, int]]:
        """Pairs to grow placements from, the likeliest first."""
        setting, problem = self.setting, self.setting.problem
        leading = Pairs.leading(self.scores, _CANDIDATES)
        leading = leading.where(~problem.pins.barred_columns[leading.columns])
        members, columns = self.rows[leading.rows], leading.columns
        # True pairs bear each other out: they are tied in both graphs.
        agreeing = setting.ties[members][:, members] * problem.y.pattern[columns][:, columns].toarray()
        worth = agreeing @ np.maximum(leading.values, 0) / np.sqrt(problem.x.degrees[members] + 1)
        covered, chosen = np.zeros(len(members), bool), []
        for each in np.argsort(-worth, kind="stable"):
            if not covered[each]:
                chosen.append((int(members[each]), int(columns[each])))
                covered |= (agreeing[each] > 0) | (columns == columns[each])
        return chosen


def _scores(rates: Rates, rows: np.ndarray, progress: Progress) -> np.ndarray:
    """Columns by these rows: the logarithm of how far a pair stands above the row's average."""
    setting, x, y = rates.setting, rates.setting.problem.x, rates.setting.problem.y
    own, other = _profiles(x)[rows], _profiles(y)
    gaps = (other**2).sum(axis=1)[:, None] + (own**2).sum(axis=1) - 2 * other @ own.T
    gaps /= (_PROFILE_NOISE * (np.minimum(x.degrees[rows], _PROFILE_LENGTH) + 1)).astype(np.float32)
    by_degree, kinds = rates.degrees.table()
    alone = by_degree[rows].T[kinds] / 2 - 2 * np.log1p(np.maximum(gaps, 0, out=gaps), out=gaps)
    for term in setting.problem.terms:
        said = term.proposals()
        said = said.with_values(np.clip(term.at(said.rows, said.columns), 0, 10)).matrix()[rows].tocoo()
        alone[said.col, said.row] += said.data
    known = np.flatnonzero(setting.known[rows] != NOWHERE)
    alone[setting.known[rows[known]], known] += setting.known_bonus
    alone[setting.problem.pins.barred_columns] = -30
    mean_over_neighbours = with_data(y.pattern, 1 / y.degrees[y.owners])
    ties = setting.ties[rows][:, rows]
    listening = (_HEARSAY * ties / np.maximum(ties.sum(axis=0), 1) ** 0.7).astype(np.float32)
    odds = _against_average(alone.copy())
    for step in range(_ROUNDS):
        progress(step / _ROUNDS)
        heard = mean_over_neighbours @ odds + np.float32(_UNMATCHED_NEIGHBOUR)
        odds = _against_average(np.log(heard, out=heard) @ listening + alone)
    return np.log(odds, out=odds)


def _against_average(scores: np.ndarray) -> np.ndarray:
    """From scores, which it overwrites, to odds whose mean over the first axis is 1."""
    scores -= scores.max(axis=0)
    np.exp(np.maximum(scores, -50, out=scores), out=scores)
    scores /= scores.mean(axis=0)
    return scores


def _profiles(network: Network) -> np.ndarray:
    """For each vertex, the roots of the numbers of triangles that its ties are in, largest first."""
    triangles = network.common_neighbours
    ordered = triangles[np.lexsort((-triangles, network.owners))]
    places = np.arange(len(triangles)) - network.pattern.indptr[network.owners]
    early = places < _PROFILE_LENGTH
    profiles = np.zeros((network.size, _PROFILE_LENGTH), np.float32)
    profiles[network.owners[early], places[early]] = np.sqrt(ordered[early])
    return profiles
