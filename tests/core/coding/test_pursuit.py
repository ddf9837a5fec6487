import numpy as np
import pytest
from helpers import real_data, union
from hypothesis import given
from hypothesis import strategies as st
from reference import code_all, code_point
from sklearn.linear_model import orthogonal_mp
from threadpoolctl import threadpool_limits

from ssc_cli import self_represent
from ssc_cli.core.arrays import unit_rows
from ssc_cli.core.coding.dictionary import gram_matrix, make_dictionary
from ssc_cli.core.coding.methods import CODERS, Method
from ssc_cli.core.coding.pursuit import blocks, by_gram, by_products, gram_scores
from ssc_cli.core.coding.rounding import error_bound
from ssc_cli.core.native import memory

pytestmark = pytest.mark.usefixtures("two_threads")

both_methods = pytest.mark.parametrize("method", ["mp", "omp"])
GREEDY = [name for name, coder in CODERS.items() if coder.is_greedy]
greedy_methods = pytest.mark.parametrize("method", GREEDY)
every_method = pytest.mark.parametrize("method", CODERS)


@pytest.fixture(params=["gram", "product", "tiled product"])
def code(request, monkeypatch):
    """Coding through each fast path, in several blocks."""
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 16)
    monkeypatch.setattr(by_gram, "RESCORED_FRACTION", 1)
    if request.param == "tiled product":
        monkeypatch.setattr(by_products, "TILE_COLUMNS", 16)
    if request.param != "gram":
        monkeypatch.setattr(memory, "MAX_GRAM_BYTES", 0)
        monkeypatch.setattr(blocks, "gram_matrix", None)
    return lambda Y, *settings: Method(*settings).code(Y).matrix().toarray()


def assert_same(actual, expected):
    np.testing.assert_array_equal(actual != 0, expected != 0)
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-9)


@both_methods
@pytest.mark.parametrize("tau", [0, 0.3])
def test_matches_table_one(code, method, tau):
    Y = 5 * union(epsilon=0.3)[0]
    expected = code_all(Y, method, 7, 5 * tau)
    assert np.count_nonzero(expected) > 2 * len(Y)
    assert_same(code(Y, method, 7, 5 * tau), expected)


def test_damped_mp_matches_a_literal_reading(code):
    Y, _ = union()
    assert_same(code(Y, "damped-mp"), code_all(Y, "mp", 30, step=0.3))


def test_tsc_weighs_the_most_correlated_points(code):
    Y = union()[0] * np.arange(1, 76)[:, None]
    cosines = np.abs(unit_rows(Y) @ unit_rows(Y).T) * (1 - np.eye(len(Y)))
    expected = np.where(cosines >= np.sort(cosines)[:, [-5]], np.exp(-2 * np.arccos(cosines)), 0)
    assert_same(code(Y, "tsc"), expected)


def test_omp_matches_scikit_learn():
    Y = unit_rows(union(epsilon=0.3)[0])
    expected = [np.insert(orthogonal_mp(np.delete(Y, i, 0).T, Y[i], n_nonzero_coefs=10), i, 0) for i in range(len(Y))]
    assert_same(self_represent(Y, "omp").toarray(), np.array(expected))


@both_methods
@pytest.mark.parametrize("gap", [1e-7, 1e-9, 1e-12])
def test_near_ties_go_to_the_float64_winner(code, method, gap):
    """Every point has a twin of almost the same length, which float32 cannot tell from it."""
    rng = np.random.default_rng(1)
    Y = rng.standard_normal((30, 40))
    Y = rng.permutation(np.vstack([Y, Y * (1 + gap * rng.choice([-1, 1], (30, 1))), rng.standard_normal((20, 40))]))
    assert_same(code(Y, method, 5), code_all(Y, method, 5))


def test_the_near_ties_would_fool_float32_alone():
    Y = np.array([[1, 1], [1, 0], [1 + 1e-9, 0]])
    assert np.float32(Y[1, 0]) == np.float32(Y[2, 0])
    assert self_represent(Y, m_max=1)[0].indices == [2]


@given(seed=st.integers(0, 10**6), dimension=st.integers(2, 400), offset=st.sampled_from([0, 1, 100]))
def test_the_error_bound_covers_float32(seed, dimension, offset):
    atoms = make_dictionary(offset + np.random.default_rng(seed).standard_normal((20, dimension)))
    errors = np.abs(gram_matrix(atoms.rough)[:20, :20] - atoms.points @ atoms.points.T).max(axis=1)
    assert errors.any() and (errors <= error_bound(dimension + 2, atoms.norms, atoms.longest)).all()


@pytest.mark.parametrize("method", ["mp", "omp", "damped-mp"])
@pytest.mark.parametrize("source", ["made", "salinas_a"])
def test_every_path_gives_the_same_bits_and_the_literal_picks_on_coherent_data(monkeypatch, method, source):
    if source == "made":
        Y = 1 + 0.02 * union(epsilon=0.2, each=700)[0]
    else:
        Y = np.load(real_data("SSC_SETS") / "salinas_a.npz")["X"][:2100].astype(float)
    Y = unit_rows(Y)
    assert len(Y) > gram_scores._STRETCH
    from_products, handed_over = Method(method, 8).code(Y, products_only=True), []
    real = by_products.pursue_block
    monkeypatch.setattr(by_products, "pursue_block", lambda *given: handed_over.append(real(*given)))
    monkeypatch.setattr(by_gram, "RESCORED_FRACTION", 1)
    from_gram = Method(method, 8).code(Y)
    assert not handed_over
    monkeypatch.setattr(by_gram, "RESCORED_FRACTION", 0)
    from_both = Method(method, 8).code(Y)
    assert handed_over
    for other in (from_products, from_both):
        np.testing.assert_array_equal(from_gram.selected, other.selected)
        np.testing.assert_array_equal(from_gram.weights, other.weights)
    for i in range(0, len(Y), 150):
        literal = code_point(Y, i, method.removeprefix("damped-"), 8, step=0.3 if method == "damped-mp" else 1)
        assert [pick for pick in from_gram.selected[i] if pick >= 0] == literal[1]


@greedy_methods
def test_shorter_pursuits_are_read_off_the_longest(method):
    Y, lengths = union(epsilon=0.3)[0], [5, 1, 40, 2]
    for length, coding in zip(lengths, Method(method, tau=0.15).code_each(Y, lengths), strict=True):
        assert (coding.matrix() != self_represent(Y, method, length, 0.15)).nnz == 0


def test_a_huge_m_max_can_rely_on_tau(code):
    Y = union(epsilon=0.3, ambient=12, each=6)[0]
    assert len(code_point(Y, 0, "mp", 10**9, 1e-5)[1]) > blocks._FIRST_ROOM
    assert_same(code(Y, "mp", 10**9, 1e-5), code_all(Y, "mp", 10**9, 1e-5))
    counted = []
    Method("mp", 10**9, 1e-5).code(Y, counted.append)
    assert sum(counted) == len(Y)


@both_methods
@given(seed=st.integers(0, 10**6), decades=st.integers(0, 4), columns=st.booleans())
def test_badly_scaled_data_keeps_its_neighbours(code, method, seed, decades, columns):
    rng = np.random.default_rng(seed)
    Y = rng.standard_normal((20, 16)) * 10.0 ** rng.uniform(-decades, decades, 16 if columns else (20, 1))
    Y *= 10.0 ** rng.integers(-30, 30)
    actual, expected = code(Y, method, 3), code_all(Y, method, 3)
    lengths = np.linalg.norm(Y, axis=1)
    np.testing.assert_allclose((actual - expected) * lengths / lengths[:, None], 0, atol=1e-9)


@both_methods
def test_points_too_short_for_float32(code, method):
    rng = np.random.default_rng(0)
    Y = np.zeros((24, 24))
    Y[:12, :12], Y[12:, 12:] = rng.standard_normal((12, 12)), 1e-50 * rng.standard_normal((12, 12))
    assert_same(code(Y, method, 4), code_all(Y, method, 4))


def test_omp_on_nearly_collinear_points(code):
    Y = 1 + 1e-4 * np.random.default_rng(0).standard_normal((30, 40))
    assert_same(code(Y, "omp", 8), code_all(Y, "omp", 8))


@greedy_methods
def test_an_exact_tie_goes_to_the_lowest_index(code, method):
    Y = np.tile(np.random.default_rng(0).standard_normal(9), (40, 1))
    assert code(Y, method, 1).argmax(axis=1).tolist() == [1] + [0] * 39


@both_methods
def test_residual_history_is_that_of_table_one(method):
    Y = 100 * union(epsilon=0.4)[0]
    coding = Method(method, 6).code(Y, keep_residuals=True)
    _, picks, residuals = code_point(Y, 3, method, 6)
    assert coding.selected[3].tolist() == picks
    np.testing.assert_allclose(coding.residuals[3], residuals, atol=1e-9)
    np.testing.assert_allclose(coding.residuals[:, -1], Y - coding.matrix() @ Y, atol=1e-9)


@both_methods
@pytest.mark.parametrize("m_max", [3, 40])
def test_a_stopped_point_keeps_its_last_residual(method, m_max):
    Y = union(epsilon=0.3)[0] * np.linspace(0.1, 2, 75)[:, None]
    coding = Method(method, m_max, tau=0.4).code(Y, keep_residuals=True)
    assert {0, 1, 2, 3} <= set((coding.selected >= 0).sum(axis=1))
    for m in range(1, m_max + 1):
        np.testing.assert_allclose(coding.residuals[:, m - 1], Y - self_represent(Y, method, m, 0.4) @ Y, atol=1e-9)


@pytest.mark.parametrize("method", [*GREEDY, "l1", "ensc"])
@pytest.mark.parametrize("factor", [1e-200, 1e-6, 1e6, 1e200])
def test_scale_changes_no_neighbour(method, factor):
    Y, _ = union()
    assert_same(self_represent(Y * factor, method).toarray(), self_represent(Y, method).toarray())


@every_method
def test_zero_duplicate_and_opposite_points(method):
    Y = union()[0][:10]
    Y = np.vstack([np.zeros(30), Y, Y[0], -Y[1], 3 * Y[2]])
    C = self_represent(Y, method, m_max=50).toarray()
    assert np.isfinite(C).all()
    assert not C[0].any() and not C[:, 0].any() and not C.diagonal().any()


def test_omp_stops_at_the_rank():
    Y, labels = union(affinity=0.1, epsilon=0)
    C = self_represent(Y, "omp", m_max=10**9)
    assert set(C.getnnz(axis=1)) == {4}
    rows, columns = C.nonzero()
    assert (labels[rows] == labels[columns]).all()


@every_method
def test_orthogonal_or_lone_points_get_no_edge(method):
    rotation = np.linalg.qr(np.random.default_rng(0).standard_normal((6, 6)))[0]
    assert self_represent(rotation, method).nnz == 0
    assert self_represent([[1.0, 2.0]], method).nnz == 0


@every_method
def test_uint8_read_only_and_fortran_input(method):
    pixels = np.random.default_rng(0).integers(100, 256, (30, 20), dtype=np.uint8)
    expected = self_represent(pixels.astype(float), method).toarray()
    for Y in (pixels, np.asfortranarray(pixels, float), pixels / (1.0 if method == "lsr" else 256)):
        Y.flags.writeable = False
        assert_same(self_represent(Y, method).toarray(), expected)


@both_methods
def test_threads_change_no_bit(method):
    Y, _ = union(each=400)
    with threadpool_limits(1):
        alone = self_represent(Y, method)
    with threadpool_limits(4):
        assert (self_represent(Y, method) != alone).nnz == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"X": [[1, np.nan], [1, 2]]}, r"X\[0, 1\]"),
        ({"X": [1, 2]}, "one point a row"),
        ({"method": "opm"}, "Did you mean 'omp'"),
        ({"m_max": 0}, "m_max"),
        ({"tau": -1}, "tau"),
        ({"method": "l1", "gamma": 1}, "above 1"),
        ({"method": "l1", "l1_ratio": 0.5}, "ensc"),
        ({"step": 0.5}, "damped-mp"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        self_represent(**{"X": np.eye(3), **arguments})
