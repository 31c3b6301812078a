"""A model matrix in fewer pieces: small margins are crossed, so that a row is visited once for several."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from math import isqrt, prod

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from weighting.methods.terms import Floats, Term, model_matrix

_CELLS_IN_A_BUNDLE = (64, 512)  # the range of the limit, which grows with the root of the rows


@dataclass(frozen=True)
class _Bundle:
    codes: NDArray[np.intp]  # each row's cell of the crossing
    places: NDArray[np.intp]  # (cells, margins): the columns of x in which a cell has its ones

    @cached_property
    def columns(self) -> NDArray[np.intp]:
        return np.unique(self.places)

    @cached_property
    def margins(self) -> sparse.csr_array:
        """What sums the cells into `columns`."""
        return sparse.csr_array(_ones(np.searchsorted(self.columns, self.places), len(self.columns)).T)


class Bundled:
    """The x of some terms, as `cells @ expansion`. A row of `cells` has one entry for each bundle."""

    def __init__(self, terms: Sequence[Term]) -> None:
        self._terms = terms
        self._starts = np.cumsum([0, *(len(term.cells) for term in terms)])
        self._numeric = [at for at, term in enumerate(terms) if term.values is not None]

    @cached_property
    def cells(self) -> sparse.csr_array:
        crossings = [Term((), [()] * len(bundle.places), bundle.codes) for bundle in self._bundles]
        return model_matrix([*crossings, *(self._terms[at] for at in self._numeric)])

    @cached_property
    def expansion(self) -> sparse.csr_array:
        places = [*(bundle.places for bundle in self._bundles), self._starts[self._numeric, None]]
        return sparse.vstack([_ones(each, self._starts[-1]) for each in places], format="csr")

    def gram(self, weights: Floats) -> Floats:
        """x' diag(weights) x, from the two-way table of each pair of bundles."""
        gram = np.zeros((self._starts[-1], self._starts[-1]))
        for bundle in self._bundles:
            sums = np.bincount(bundle.codes, weights, len(bundle.places))
            np.add.at(gram, (bundle.places[:, :, None], bundle.places[:, None, :]), sums[:, None, None])
        for one, other in combinations(self._bundles, 2):
            height, width = len(one.places), len(other.places)
            table = np.bincount(one.codes * width + other.codes, weights, height * width)
            block = other.margins @ (one.margins @ table.reshape(height, width)).T
            gram[np.ix_(other.columns, one.columns)] = block
            gram[np.ix_(one.columns, other.columns)] = block.T
        if self._numeric:
            numbers = [term.values for term in self._terms if term.values is not None]
            values = weights[:, None] * np.column_stack(numbers)
            block = self.expansion.T @ (self.cells.T @ values)
            gram[:, self._starts[self._numeric]], gram[self._starts[self._numeric]] = block, block.T
        return gram

    @cached_property
    def _bundles(self) -> list[_Bundle]:
        """Each margin, from the largest down, joins the first bundle that has room for it."""
        sizes = np.diff(self._starts).tolist()
        most = np.clip(2 * isqrt(len(self._terms[0].codes)), *_CELLS_IN_A_BUNDLE)
        packed: list[list[int]] = []
        for at in sorted(range(len(sizes)), key=lambda at: -sizes[at]):
            if at not in self._numeric:
                roomy = (each for each in packed if prod(sizes[other] for other in each) * sizes[at] <= most)
                if (members := next(roomy, None)) is None:
                    packed.append(members := [])
                members.append(at)
        return [self._crossed(members, sizes) for members in packed]

    def _crossed(self, members: list[int], sizes: list[int]) -> _Bundle:
        codes, places = np.zeros_like(self._terms[0].codes), np.empty((1, 0), dtype=np.intp)
        for at in members:
            codes = codes * sizes[at] + self._terms[at].codes
            own = np.tile(self._starts[at] + np.arange(sizes[at]), len(places))
            places = np.column_stack([np.repeat(places, sizes[at], axis=0), own])
        return _Bundle(codes, places)


def _ones(places: NDArray[np.intp], width: int) -> sparse.csr_array:
    starts = np.arange(len(places) + 1) * places.shape[1]
    return sparse.csr_array((np.ones(places.size), places.ravel(), starts), shape=(len(places), width))
