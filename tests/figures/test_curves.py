"""Figs. 6-16 and their relatives show the tables' means and intervals."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from reading import NAMES, assert_means, drawn, half_width, line, made_up, panel, specs_of, with_epsilon

BOTH = {"method": ["omp", "mp"], "trial": range(4)}
PICKS = "r_par r_perp aod_deg p_correct sdp"
SCORES = "ccr subspace_error"
PAPER = {"synth": {"ambient_dim": 100, "subspace_dim": 25, "subspaces": 4, "points_per_subspace": 150}}
LABELS = {"r_par": "parallel", "r_perp": "perp", "aod_deg": "AoD", "p_correct": "P_m", "ccr": "CCR"}


def assert_grid(figure, rows, x, ys, across):
    """A row of panels for each of `ys`, and a column for each value of `across`."""
    for line_of_panels, y in zip(np.reshape(figure.axes, (len(ys), -1)), ys, strict=True):
        assert LABELS[y] in line_of_panels[0].get_ylabel()
        for axes, (_, part) in zip(line_of_panels, rows.groupby(across), strict=True):
            assert_means(axes, part, x, y)


@pytest.mark.parametrize(("affinity", "residuals", "angles"), [(0.02, 6, 9), (0.5, 7, 10), (0.86, 8, 11)])
def test_figs_6_to_11(affinity, residuals, angles):
    table = made_up(PICKS, affinity=[0.86, 0.02, 0.5], epsilon=[0.4, 0.1], m=[1, 2, 3], **BOTH)
    figure_specs = specs_of(PAPER, synth_iterations=table)
    for number, ys in ((residuals, ["r_par", "r_perp"]), (angles, ["aod_deg", "p_correct"])):
        figure = drawn(figure_specs[f"fig{number:02d}"])
        assert_grid(figure, table[table["affinity"] == affinity], "m", ys, "epsilon")
        assert [axes.get_title() for axes in figure.axes[:2]] == ["ε = 0.1", "ε = 0.4"]
    assert line(figure.axes[0], "random direction").get_ydata()[0] == pytest.approx(60)  # cos² = 25/100
    rows = table.query(f"affinity == {affinity} and epsilon == 0.4")
    assert_means(panel(drawn(figure_specs["sdp"]), f"ρ = {affinity}, ε = 0.4"), rows, "m", "sdp")


def test_figs_12_and_13():
    table = with_epsilon(made_up(SCORES, affinity=[0.02, 0.5, 0.86], snr_db=[6, -2, 0], **BOTH))
    figure_specs = specs_of(PAPER, synth_ccr=table)
    figure = drawn(figure_specs["fig12"])
    assert_grid(figure, table, "snr_db", ["ccr"], "affinity")
    assert line(panel(figure, "ρ = 0.86"), "chance").get_ydata()[0] == 0.25
    assert_grid(drawn(figure_specs["fig13"]), table.query("affinity <= 0.5"), "snr_db", ["ccr"], "affinity")


def test_figs_14_to_16_count_the_same_people_once():
    curves = made_up(PICKS, subjects=[2, 3, 4, 5], m=[1, 2, 3], **BOTH)
    rates = made_up(SCORES, subjects=[2, 3, 5], **BOTH)
    for table in (curves, rates):
        table["sample"] = table["trial"].replace(3, 0)
    figure_specs = specs_of(yaleb_iterations=curves, yaleb_ccr=rates)
    curves = curves.query("subjects > 2").groupby(["subjects", "method", "m", "sample"]).mean().reset_index()
    assert_grid(drawn(figure_specs["fig14"]), curves, "m", ["r_par", "r_perp"], "subjects")
    assert_grid(drawn(figure_specs["fig15"]), curves, "m", ["aod_deg", "p_correct"], "subjects")
    rates = rates.groupby(["subjects", "method", "sample"]).mean().reset_index()
    assert_means(drawn(figure_specs["fig16"]).axes[0], rates, "subjects", "ccr")


@pytest.mark.parametrize(
    ("name", "x", "title"), [("synth_m_max", "m_max", "ρ = 0.5, 20 dB"), ("synth_tau", "tau", "ρ = 0.5, ε = 0.1")]
)
def test_a_sweep(name, x, title):
    values = f"{SCORES} picks reached aod_deg sdp"
    table = with_epsilon(made_up(values, affinity=[0.5], snr_db=[0, 20], **{x: [5, 1, 3]}, **BOTH))
    assert_means(panel(drawn(specs_of(**{name: table})[name]), title), table.query("snr_db == 20"), x, "ccr")


def test_one_size_swept():
    table = with_epsilon(made_up(SCORES, subspace_dim=[9, 3, 6], affinity=[0.5], snr_db=[0, 6], **BOTH))
    figure = drawn(specs_of(synth_ccr=table)["ccr_by_subspace_dim"])
    assert_grid(figure, table, "subspace_dim", ["ccr"], "snr_db")


def test_times_are_in_milliseconds():
    table = made_up("seconds", scores=["fastest", "products"], m_max=[2, 5], **BOTH)
    axes = panel(drawn(specs_of(cost=table)["cost"]), "each at its fastest")
    assert_means(axes, table.query("scores == 'fastest'").eval("ms = 1000 * seconds"), "m_max", "ms")


def test_a_single_level_has_an_error_bar():
    table = with_epsilon(made_up(SCORES, affinity=[0.5], snr_db=[3], **BOTH))
    (axes,) = drawn(specs_of(synth_ccr=table)["fig12"]).axes
    for bar, (_, rates) in zip(axes.collections, table.groupby("method", sort=False)["ccr"], strict=True):
        ends = [[3, rates.mean() - half_width(rates)], [3, rates.mean() + half_width(rates)]]
        np.testing.assert_allclose(bar.get_segments()[0], ends)


def test_damping_is_drawn_against_the_residual_as_it_shrinks():
    table = made_up(PICKS, affinity=[0.5], epsilon=[0.1], m=[1, 2, 3], method=["mp", "damped-mp"], trial=range(3))
    (axes,) = drawn(specs_of(synth_iterations=table)["damping"]).axes
    assert axes.xaxis_inverted()
    for method, rows in table.eval("length = sqrt(r_par**2 + r_perp**2)").groupby("method"):
        means = rows.groupby("m")[["length", "aod_deg"]].mean().sort_values("length")
        np.testing.assert_allclose(line(axes, NAMES[method]).get_xydata(), means)


def test_right_picks_by_angle_are_weighed_by_their_number():
    table = made_up("p_correct", affinity=[0.5], epsilon=[0.1, 0.4], m=[5], aod_deg=[22.5, 47.5], **BOTH)
    table["picks"] = 10 + 20 * table["trial"]
    (axes,) = drawn(specs_of(synth_aod=table)["aod"]).axes
    for (method, epsilon), rows in table.groupby(["method", "epsilon"]):
        bins = [[x, np.average(each["p_correct"], weights=each["picks"])] for x, each in rows.groupby("aod_deg")]
        np.testing.assert_allclose(line(axes, f"{NAMES[method]}, ε = {epsilon}").get_xydata(), bins)


def test_the_digits_have_a_dot_and_a_bar_for_each_method():
    table = made_up(SCORES, method=["mp", "omp", "tsc"], trial=range(4))
    (axes,) = drawn(specs_of(digits_ccr=table)["digits"]).axes
    bars = {dot.get_ydata()[0]: bar.get_segments()[0][:, 0] for dot, _, (bar,) in axes.containers}
    for method, rates in table.groupby("method")["ccr"]:
        np.testing.assert_allclose(bars[NAMES[method]], rates.mean() + half_width(rates) * pd.Series([-1, 1]))


def test_fig_12_ends_a_panel_only_where_the_methods_stay_perfect():
    table = with_epsilon(made_up(SCORES, affinity=[0.02, 0.86], snr_db=range(0, 12, 2), **BOTH))
    table.loc[table.eval("snr_db >= 4 and (affinity < 0.5 or snr_db < 10)"), "ccr"] = 1
    apart, close = drawn(specs_of(synth_ccr=table)["fig12"]).axes
    assert 4 < apart.get_xlim()[1] < 6 and "from 4 to 10 dB" in apart.texts[0].get_text() and close.get_xlim()[1] > 10


def test_a_swept_setting_a_models_axis_and_a_metric():
    axes = {"share": [0.4, 0], "affinity": [0.5], "snr_db": [0]}
    ordinary = with_epsilon(made_up(f"{SCORES} AMI", **axes, **BOTH))
    swept = with_epsilon(made_up(f"{SCORES} AMI", **axes, method=["mine"], P=[8, 1, 3], trial=range(4)))
    own = {
        "model": "m",
        "model_sweep": {"share": []},
        "metrics": ["AMI"],
        "method_settings": {"mine": {"sweep": {"P": []}}},
    }
    figure_specs = specs_of({"synth": own}, synth_ccr=ordinary, synth_sweep=swept)
    for value in ("ccr", "AMI"):
        assert_means(drawn(figure_specs[f"{value}_by_share"]).axes[0], ordinary, "share", value)
        axes = panel(drawn(figure_specs[f"{value}_by_P"]), "ρ = 0.5, 0 dB, share = 0.4")
        assert_means(axes, swept.query("share == 0.4"), "P", value)


def test_a_notice_covers_neither_the_panels_nor_the_legend(monkeypatch):
    pages = []
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda figure, *_, **__: pages.append(figure))
    spec = specs_of(synth_ccr=with_epsilon(made_up(SCORES, affinity=[0.5], snr_db=[0, 3], **BOTH)))["fig12"]
    replace(spec, notice="A long notice. " * 12).render()
    (legend,) = pages[0].legends
    assert "A long notice" in legend.get_title().get_text()
    assert 0 <= legend.get_window_extent().y0 < legend.get_window_extent().y1 <= pages[0].axes[0].get_tightbbox().y0
