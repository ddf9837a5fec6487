"""Figs. 1-5 and the theorem's figures show their tables."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT
from reading import NAMES, band, drawn, line, made_up, panel, specs_of

SHARES = (
    "correct certified guaranteed undecided guaranteed_margin right_so_far sdp expected_at_least expected_at_most "
    "sdp_at_least sdp_at_most"
)


@pytest.fixture
def theorem():
    table = made_up(SHARES, size=["paper"], affinity=[0.5, 0.1], epsilon=[0.4, 0.1], method=["mp", "omp"], trial=[0, 1])
    table[["expected_at_most", "sdp_at_most"]] += 0.5
    return table.assign(picks=100, violations=0)


def test_the_theorems_bars(theorem):
    figure = drawn(specs_of(theorem=theorem)["theorem"])
    for axes, (_, rows) in zip(figure.axes, theorem.groupby(["method", "affinity"]), strict=True):
        means = rows.groupby("epsilon")[["correct", "certified", "guaranteed", "undecided"]].mean()
        np.testing.assert_allclose([[bar.get_height() for bar in bars] for bars in axes.containers], means.T)
        np.testing.assert_allclose([bar.get_y() for bar in axes.containers[-1]], means["guaranteed"])
    assert [text.get_text() for text in figure.legends[0].texts][:2] == ["correct", "and certified"]


def test_the_predicted_bands_and_the_real_shares(theorem):
    grid = np.reshape(drawn(specs_of(theorem=theorem)["guarantees"]).axes, (2, 2))
    for panels, (real, bound) in zip(grid, (("right_so_far", "expected"), ("sdp", "sdp")), strict=True):
        for axes, (_, cell) in zip(panels, theorem.groupby("affinity"), strict=True):
            for method, rows in cell.groupby("method"):
                means = rows.groupby("epsilon").mean(numeric_only=True)
                dots = line(axes, NAMES[method])
                np.testing.assert_allclose(dots.get_xydata(), np.column_stack([means.index**0.5, means[real]]))
                np.testing.assert_allclose(
                    band(axes, dots.get_color()), means[[f"{bound}_at_least", f"{bound}_at_most"]]
                )


def test_fig_4():
    columns = "low high searched_low searched_high attained_low attained_high"
    bounds = made_up(columns, epsilon=[0.2, 0.4], phi=[0, 0.5, 1])
    samples = made_up("inner_product low high", epsilon=[0.2, 0.4], phi=[0.1, 0.7])
    axes = panel(drawn(specs_of(lemma_bounds=bounds, lemma_samples=samples)["fig04"]), "ε = 0.4, 2 samples")
    bounds, samples = (table.query("epsilon == 0.4").eval(f"phi = phi * {180 / np.pi}") for table in (bounds, samples))
    for label, column in (("maximum (7)", "high"), ("minimum (8)", "low"), ("worst noise", "attained_high")):
        np.testing.assert_allclose(line(axes, label).get_xydata(), bounds[["phi", column]])
    np.testing.assert_allclose(axes.collections[0].get_offsets(), samples[["phi", "inner_product"]])


def test_the_noisy_points_of_fig_5_have_the_inner_product_in_their_title():
    pairs = pd.read_csv(ROOT / "results/paper/lemma_pair.csv")
    figure = drawn(specs_of(lemma_pair=pairs)["fig05"])
    products = pairs.query("epsilon == 0.4").set_index("extreme")["inner_product"]
    for axes, name, product in zip(figure.axes, ("Maximum", "Minimum"), products[["high", "low"]], strict=True):
        first, second = (each.get_xydata()[1] for each in axes.lines if each.get_linestyle() == "--")
        assert first @ second == pytest.approx(product, abs=1e-6)
        assert axes.get_title().replace("−", "-").startswith(f"{name}: inner product {product:.3f}")


@pytest.mark.parametrize("number", [1, 2, 3])
def test_figs_1_to_3_project_their_points_and_give_their_angles(number):
    table = pd.read_csv(ROOT / "results/paper/illustrations.csv")
    figure = drawn(specs_of(illustrations=table)[f"fig{number:02d}"])
    panels = table[table["figure"] == number].groupby("panel", sort=False)
    vectors = []
    marks = []
    for axes, (_, rows) in zip(figure.axes[: 1 if number == 3 else 2], panels, strict=False):  # Fig. 3 has one scene.
        vectors += rows.loc[rows["role"].isin(["own", "other", "wrong", "point"]), ["x", "y", "z"]].to_numpy().tolist()
        marks += [each.get_xydata()[0] for each in axes.lines if each.get_marker() in tuple("osX*")]
    for axes, (_, rows) in zip(figure.axes[-2:], panels, strict=True):
        angle = rows.query(f"role == 'residual' and m == {min(number, 2)}")["aod_deg"].item()
        assert f"{angle:.0f}°" in axes.get_title()
    screen = np.linalg.lstsq(vectors, marks, rcond=None)[0]  # One parallel projection explains every mark.
    np.testing.assert_allclose(vectors @ screen, marks, atol=1e-6)
    assert np.linalg.norm(screen, 2) == pytest.approx(1, abs=0.2)
