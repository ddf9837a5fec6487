"""Each cell of a map is in its place, and a lead has its sign."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex, to_rgb
from reading import NAMES, assert_means, cells, drawn, half_width, line, made_up, panel, specs_of, ticks, with_epsilon
from scipy import sparse

from ssc_cli.figures import clusters, elsewhere, law, tuned_scores, verdicts
from ssc_cli.figures.style import BLUE, GREY, VERMILION
from ssc_cli.results.table import Table

SCORES = "ccr subspace_error"


def test_the_heat_map_shows_the_error():
    table = made_up(SCORES, affinity=np.arange(6) / 10, snr_db=[0, 6], method=["mp", "omp"], trial=range(2))
    figure = drawn(specs_of(synth_ccr=with_epsilon(table))["heat_map"])
    for method, rows in with_epsilon(table).groupby("method"):
        errors = 1 - rows.groupby(["epsilon", "affinity"])["ccr"].mean().unstack()
        np.testing.assert_allclose(cells(panel(figure, NAMES[method])), errors)


@pytest.mark.parametrize("rivals", [["omp"], ["omp", "tsc"]])
def test_a_phase_diagram_and_the_lead_over_the_best_rival_in_each_cell(rivals):
    sizes = {"subspace_dim": [8, 2, 4], "points_per_subspace": [30, 10]}
    table = made_up(SCORES, **sizes, affinity=[0.5], snr_db=[0], method=[*rivals, "mine"], trial=range(5))
    table.loc[table.eval("method == 'mine' and subspace_dim == 2"), "ccr"] += 0.25
    figure = drawn(specs_of(synth_ccr=with_epsilon(table))["ccr_phase"])
    trials = table.set_index(["points_per_subspace", "subspace_dim", "trial", "method"])["ccr"].unstack()
    by_cell = ["points_per_subspace", "subspace_dim"]
    means = trials.groupby(by_cell).mean()
    for method in means:
        np.testing.assert_allclose(cells(panel(figure, NAMES.get(method, method))), means[method].unstack())

    axes = panel(figure, "mine − best rival" if rivals[1:] else "mine − OMP")
    leads = 100 * (means["mine"] - means[rivals].max(axis=1))
    np.testing.assert_allclose(cells(axes), leads.unstack())
    assert leads.min() < 0 < leads.max()
    assert ticks(axes.xaxis) == ["2", "4", "8"] and ticks(figure.axes[0].yaxis) == ["10", "30"]
    over_each = trials[rivals].rsub(trials["mine"], axis=0).groupby(by_cell)
    ratios = (over_each.mean() / over_each.agg(half_width)).min(axis=1).abs().unstack()
    dots = {(row, column) for column, row in (axes.lines[0].get_xydata() - 0.5).tolist()}
    assert dots == set(map(tuple, np.argwhere(ratios > 1).tolist()))
    if rivals == ["omp"]:  # Where a method leads, the cell has its colour.
        assert to_hex(axes.collections[0].to_rgba(-100)).upper() == VERMILION


@pytest.mark.parametrize("methods", [["omp", "mp"], ["mp"]])
def test_a_benchmark(methods):
    table = made_up("ccr nmi ari subspace_error seconds", dataset=["b", "a", "c"], method=methods, trial=range(2))
    scores = table.drop(columns="seconds").assign(points=9, features=3, clusters=2)
    times = table[["dataset", "method", "trial", "seconds"]]
    figure = drawn(specs_of(benchmark=scores, benchmark_times=times)["benchmark"])
    for axes, value in zip(figure.axes, ("ccr", "seconds"), strict=True):
        means = table.pivot_table(value, "dataset", "method").loc[ticks(figure.axes[0].yaxis), methods]
        if len(methods) == 1:
            np.testing.assert_allclose([bar.get_width() for bar in axes.patches], means["mp"])
            continue
        assert ticks(axes.xaxis) == ["OMP", "MP"]
        for text in axes.texts:
            column, row = text.get_position()
            assert float(text.get_text()) == pytest.approx(means.iat[row, column], abs=6e-4)
            assert (text.get_fontweight() == "bold") == (value == "ccr" and column == means.iloc[row].argmax())
    if len(methods) > 1:
        np.testing.assert_allclose(
            figure.axes[0].images[0].get_array(), table.pivot_table("ccr", "dataset", "method", sort=False)
        )


def test_who_wins_shows_only_the_leads_that_count():
    leads = pd.DataFrame(
        [(0.9, 0, -0.12, "fails"), (0.9, 6, 0.01, "open"), (0.1, 0, 0.03, "holds"), (0.1, 6, 0, "ceiling")],
        columns=["affinity", "snr_db", "mean", "call"],
    )
    axes = panel(drawn(tuned_scores.who_wins, panels={"a": leads}), "a")
    np.testing.assert_allclose(cells(axes), [[3, 0], [-12, 0]])
    assert ticks(axes.yaxis) == ["0.1", "0.9"] and to_hex(axes.collections[0].to_rgba(99)).upper() == BLUE
    written = {text.get_position(): text.get_text() for text in axes.texts}
    assert written == {(0.5, 0.5): "+3.0", (1.5, 0.5): "·", (0.5, 1.5): "−12", (1.5, 1.5): ""}


def test_the_reports_curves():
    table = made_up("ccr", m_max=[3, 10], method=["mp", "omp"], trial=range(3))
    assert_means(
        drawn(tuned_scores.accuracy_by_m_max, panels={"a": Table(table, hyperparameters=("m_max",))}, usual=10).axes[0],
        table,
        "m_max",
        "ccr",
    )
    table = table.rename(columns={"m_max": "snr_db"})
    (axes,) = drawn(tuned_scores.tuned_methods, panels={"a": Table(table, conditions=("snr_db",))}).axes
    assert_means(axes, table, "snr_db", "ccr")


def test_leads_by_model_have_their_sign_row_and_colour():
    leads = {"usual": [0.05, -0.1], "usual_half": [0.01, 0.02], "tuned": [0.01, -0.04], "tuned_half": [0.02, 0.01]}
    rows = pd.DataFrame(leads).assign(name=["d = 5", "d = 30"])
    (axes,) = drawn(elsewhere.differences_by_model, panels={"a": rows}, usual_m_max=10).axes
    assert [text.get_text() for text in axes.texts] == ["+5.0", "−10.0", "+1.0", "−4.0"]
    found = set()
    for dot, _, (bar,) in axes.containers:
        (low, place), (high, _) = bar.get_segments()[0]
        name = ticks(axes.yaxis)[round(place)].split(",")[0]
        found.add((name, dot.get_markerfacecolor() == "white", round(low), round(high), dot.get_color()))
    assert found == {
        ("d = 5", True, 4, 6, BLUE),
        ("d = 30", True, -12, -8, VERMILION),
        ("d = 5", False, -1, 3, GREY),
        ("d = 30", False, -5, -3, VERMILION),
    }


def test_the_verdicts_bars_and_map():
    calls = ["holds", "slight", "level", "ceiling", "floor", "open", "fails"]
    counts = pd.DataFrame([[5, 1, 1, 0, 0, 0, 3], [0, 0, 0, 1, 1, 2, 0]], ["first", "second"], calls)
    (axes,) = drawn(verdicts.verdict_bars, counts=counts).axes
    spans = {bars.get_label(): [(bar.get_x(), bar.get_width()) for bar in bars] for bars in axes.containers}
    np.testing.assert_allclose(spans["holds"] + spans["fails"], [(0, 0.5), (0, 0), (0.7, 0.3), (1, 0)])
    np.testing.assert_allclose(spans["cannot tell"][1], (0.5, 0.5))

    squares = pd.DataFrame({"row": list("aabb"), "block": "", "x": [6, 0, 0, 6], "call": ["holds", *["fails"] * 3]})
    (axes,) = drawn(verdicts.verdict_map, sections={"SNR": squares}).axes
    is_blue = np.isclose(axes.collections[0].get_array(), to_rgb(BLUE)).all(axis=2)
    assert is_blue.tolist() == [[False, True], [False, False]]
    assert (ticks(axes.yaxis), ticks(axes.xaxis)) == (["a", "b"], ["0", "6"])


def test_a_users_clustering():
    labels = np.array([1, 0, 1, 0, 0])
    weights = np.arange(25.0).reshape(5, 5)
    panels = {"map": np.array([[1, 0, 1], [0, 0, -1]]), "confusion": np.array([[3, 1], [0, 1]]), "true_labels": "xy"}
    picture = clusters.Picture("mp", labels, sparse.csr_matrix(weights), np.array([1, 0.9, 0.2]), panels)
    figure = drawn(picture._draw)
    order = [1, 3, 4, 0, 2]
    for title, expected in (
        ("Affinity, sorted by cluster", weights[order][:, order]),
        ("Map of the clusters", panels["map"]),
        ("Confusion, shaded by fraction of the label", [[0.75, 0.25], [0, 1]]),
    ):
        np.testing.assert_allclose(panel(figure, title).images[0].get_array().data, expected)
    assert line(panel(figure, "Spectrum"), "used (K = 2)").get_xydata().tolist() == [[1, 1], [2, 0.9]]


def test_the_law_has_each_case_under_its_method_and_the_curve_of_its_own_clusters():
    cases = made_up("theta ccr", method=["mp", "tsc"], trial=range(3)).assign(clusters=4)
    cases["theta"] *= 4
    axes = panel(drawn(law.rate_by_strength, panels={"a": cases}), "a")
    for method, rows in cases.groupby("method"):
        np.testing.assert_allclose(line(axes, NAMES[method]).get_xydata(), rows[["theta", "ccr"]])
    theta, rate = line(axes, "the formula").get_data()
    assert rate[theta <= 1] == pytest.approx(0.25) and rate[-1] > 0.95 and (np.diff(rate) >= 0).all()
