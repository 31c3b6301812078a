import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from weighting.methods.bundling import Bundled
from weighting.methods.terms import Term, model_matrix


def random_terms(random, rows):
    """Margins of many sizes, some with cells that no row has, and numbers among them."""
    terms = []
    for size in random.choice([0, 1, 2, 3, 5, 9, 40, 90], random.integers(1, 12)):
        if size:
            terms.append(Term(("v",), [(str(cell),) for cell in range(size)], random.integers(0, size, rows)))
        else:
            terms.append(Term.numeric("x", random.normal(size=rows)))
    return terms


def written_out(terms):
    return np.column_stack(
        [np.eye(len(term.cells))[term.codes] if term.values is None else term.values for term in terms]
    )


@pytest.mark.parametrize("seed", range(40))
def test_bundles_give_the_products_of_the_plain_matrix(seed):
    random = np.random.default_rng(seed)
    rows = random.choice([1, 50, 3000])
    terms, weights = random_terms(random, rows), random.lognormal(size=(rows, 3))
    x, bundled = written_out(terms), Bundled(terms)
    assert_array_equal(model_matrix(terms).toarray(), x)
    assert_array_equal((bundled.cells @ bundled.expansion).toarray(), x)
    assert_allclose(bundled.gram(weights[:, 0]), x.T @ (x * weights[:, :1]), rtol=1e-12, atol=1e-10)
    for term in terms:
        plain = written_out([term]).T @ weights
        assert_allclose(term.totals(weights), plain, rtol=1e-12, atol=1e-10)
        assert_allclose(term.totals(weights[:, :1]), plain[:, :1], rtol=1e-12, atol=1e-10)
        assert_allclose(term.totals(weights[:, 0]), plain[:, 0], rtol=1e-12, atol=1e-10)


def test_small_margins_share_an_entry():
    codes = np.arange(100) % 2
    assert Bundled([Term(("v",), [("a",), ("b",)], codes)] * 12).cells.nnz == 2 * 100
