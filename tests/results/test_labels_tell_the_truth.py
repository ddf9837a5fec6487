"""Tables and figures keep the values that were given, and say what they hold."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import run, synth_and_warnings, union, write_fake_faces
from matplotlib.figure import Figure

from ssc_cli.report import latex
from ssc_cli.report.result_folder import ResultFolder

SMALL = {"ambient_dim": 20, "subspace_dim": 4, "points_per_subspace": 10, "affinity": 0.5, "epsilon": [], "snr_db": 6}
PLUGIN = """
import numpy as np
def nearest(X, **options):
    near = np.abs(X @ X.T) * (1 - np.eye(len(X)))
    return near * (near >= np.sort(near)[:, [-2 - len(str(options)) % 7]])
METHODS = {"mine": nearest}
MODELS = {"m": lambda points, labels, **options: (points[:, len(str(options)) % 3 :], labels)}
METRICS = {"edges": lambda coefficients: coefficients.nnz}
"""


def synth(source=PLUGIN, sweep=None, **changes):
    Path("mine.py").write_text(source)
    settings = SMALL | {"plugin": "mine.py", "trials": 3, "jobs": 1, "out": "o"}
    settings |= {"method_settings": {"mine": {"sweep": sweep}}} if sweep else {}
    return synth_and_warnings(**settings | changes)


def figures():
    return {spec.stem: spec for spec in ResultFolder.read(Path("o"), Path()).figure_specs}


def drawn(spec):
    pages = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ssc_cli.figures.spec.render", lambda draw, *_: draw(pages.append(Figure()) or pages[0]))
        spec.render()
    pages[0].draw_without_rendering()
    return pages[0]


@pytest.mark.parametrize(
    ("given", "returned"),
    [
        ([0.3, 0.30000000000000004], None),
        ([123456781, 123456782, 2**60, 2**60 + 1], None),
        (["1.1", "1.10", "007", "NA", "nan"], None),
        ([True, False], None),
        ([None, "none", 7, "7", " 7"], ["none", '"none"', 7, '"7"', '" 7"']),
    ],
)
@pytest.mark.parametrize("owner", ["method", "model"])
def test_a_swept_value_comes_back_as_it_was_given_and_keeps_its_row(owner, given, returned):
    key = "x:y" if owner == "method" else "mean"
    changes = {"sweep": {key: given}} if owner == "method" else {"model": "m", "model_sweep": {key: given}}
    tables, _ = synth(methods="mine", trials=2, **changes)
    assert tables["synth_sweep" if owner == "method" else "synth_ccr"][key].unique().tolist() == (returned or given)
    if owner == "model":
        assert tables["synth_summary"]["model_mean"].nunique() == len(given)
        assert len(
            {line.split("&")[0] for line in Path("o/synth.tex").read_text().splitlines()[5:][: len(given)]}
        ) == len(given)
    run("plot", "o")


def test_close_affinities_keep_their_rows_or_are_merged_before_the_run():
    tables, _ = synth(affinity=[0.9999, 1, 0.3, 0.30000000000000004], m_max_sweep=[2, 3], methods="mp")
    assert tables["synth_ccr"]["affinity"].unique().tolist() == [0.9999, 1, 0.3]
    assert all(f"\n{name} & " in Path("o/synth_tuned.tex").read_text() for name in ("0.9999", "1", "0.3"))


def test_numbers_are_in_order_on_an_axis_and_the_rest_follow():
    synth(sweep={"q": [None, 10, 2, 20, 5]}, methods="mine")
    (axes,) = drawn(figures()["ccr_by_q"]).axes
    assert [text.get_text() for text in axes.get_xticklabels()] == ["2", "5", "10", "20", "none"]
    means = pd.read_csv("o/synth_sweep.csv", dtype={"q": str}).groupby("q")["ccr"].mean()
    np.testing.assert_allclose(axes.lines[0].get_ydata(), means[["2", "5", "10", "20", "none"]])


def test_each_figure_has_a_short_name_of_its_own_and_text_stays_text():
    sweep = {"a b": [1, 2], "a/b": [1, 2], "$x^$": ["$y^$", 2]}
    synth(sweep=sweep, model="m", model_sweep={"v": ["x<1", "x>1", list(range(200))]}, snr_db=[0, 6], trials=1)
    found = figures()
    assert {"ccr_by_a_b", "ccr_by_a_b_2", "fig12_v_x_1", "fig12_v_x_1_2"} <= found.keys() and max(map(len, found)) < 99
    assert drawn(found["ccr_by__x_"]).axes[-1].get_xlabel() == r"\$x^\$"


def test_a_metric_with_gaps_is_counted_and_a_tiny_one_keeps_its_digits():
    metrics = "METRICS = {'patchy': lambda points: 1 if points[0, 0] > 0 else np.inf, 'tiny': lambda points: 1.234e-8}"
    tables, warned = synth(PLUGIN + metrics, methods="mine", trials=8)
    gaps = np.isinf(tables["synth_ccr"]["patchy"]).sum()
    assert f"patchy is NaN or infinite in {gaps} of 8 runs of mine" in warned and "tiny" not in warned
    assert tables["synth_summary"].query("metric == 'patchy'")[["mean", "count"]].to_numpy().tolist() == [[1, 8 - gaps]]
    assert "1.23e-08" in Path("o/synth_tiny.tex").read_text()


@pytest.mark.parametrize("command", ["synth", "yaleb", "benchmark"])
def test_every_metric_and_the_time_have_each_form_and_say_which(command, config):
    Path("mine.py").write_text(PLUGIN)
    write_fake_faces(Path("faces"))
    Path("sets").mkdir()
    for seed in range(3):
        np.savez(f"sets/{seed}.npz", **dict(zip("Xy", union(epsilon=0.9, each=12, seed=seed), strict=True)))
    data = {"synth": ["--config", config], "yaleb": ["--data", "faces", "--subjects", 2], "benchmark": ["sets"]}
    flags = ["--set", "method_settings.omp.sweep.m_max=[2, 3]", "--set", "timings=true", "--trials", 4, "--jobs", 1]
    said = run(command, *data[command], "--plugin", "mine.py", "--method", "omp", *flags, "--out", "o")
    summary = pd.read_csv(f"o/{command}_summary.csv")
    for metric, ending in (("ccr", ""), ("edges", "_edges"), ("seconds", "_seconds")):
        for tuning, form, word in (
            ("none", "", "Untuned"),
            ("cross-validated", "_tuned", "Cross-val"),
            ("oracle", "_oracle", "Oracle"),
        ):
            text = Path(f"o/{command}{form}{ending}.tex").read_text()
            means = summary.query("metric == @metric and tuning == @tuning")["mean"]
            assert f"scriptsize {word}" in text and len(means) > 1
            assert metric == "seconds" or all(f"{mean:.3f}" in text for mean in means)
            assert metric != "edges" or tuning != "cross-validated" or all(f"{mean:.3f}" in said for mean in means)
    assert "; untuned" not in said and said.count("; cross-validated") >= 3
    assert command != "benchmark" or "Clustering error on sets; cross-validated" in Path("o/benchmark.md").read_text()


def test_a_printed_setting_gives_the_printed_score():
    tables, _ = synth(methods="damped-mp", method_settings={"damped-mp": {"sweep": {"step": [1 / 3, 2 / 3]}}})
    row = tables["synth_summary"].query("tuning == 'oracle' and metric == 'ccr' and method == 'damped-mp'").iloc[0]
    again, _ = synth(methods="damped-mp", method_settings={"damped-mp": {"step": float(row["setting"][7:])}}, out="p")
    assert again["synth_ccr"].query("method == 'damped-mp'")["ccr"].mean() == pytest.approx(row["mean"])


def test_every_block_of_a_wide_table_has_its_case(config, monkeypatch):
    monkeypatch.setattr("ssc_cli.cli.terminal._out.width", 60)
    Path("mine.py").write_text(PLUGIN)
    flags = ["--set", "methods=[mp, omp, tsc, lsr]", "--set", "model=m", "--set", "model_sweep.v=[0.123, 0.456]"]
    said = run("synth", "--config", config, "--plugin", "mine.py", *flags, "--jobs", 1)
    rows = [row for row in said.partition("edges")[0].splitlines() if " ± " in row and "dB" not in row]
    assert len(rows) > 4 and all(row.split()[0] in ("0.123", "0.456") for row in rows)


def test_time_is_drawn_against_a_size_and_one_point_curves_wait_to_be_named():
    tables, _ = synth(plugin=None, timings=True, points_per_subspace=[10, 20])
    assert sorted(path.stem for path in Path("o").glob("*.png")) == [
        f"{each}_by_points_per_subspace" for each in ("ccr", "seconds")
    ]
    means = tables["synth_times"].query("method == 'mp'").groupby("points_per_subspace")["seconds"].mean()
    np.testing.assert_allclose(drawn(figures()["seconds_by_points_per_subspace"]).axes[0].lines[0].get_ydata(), means)
    assert len(json.loads(run("plot", "o", "--json"))["files"]) == 2
    run("plot", "o", "--figure", "fig12_points_per_subspace_10")


def test_display_names_reach_figures_and_latex_and_recompute_nothing():
    changes = {"sweep": {"q": [1, 10]}, "model": "m", "model_sweep": {"v": [1, 20]}, "out": None}
    synth(**changes)
    names = {"v": r"outlier & $\alpha$", "q": "$q_1$", "edges": "links, US$", "mine": "Ours", "nothing": "x"}
    _, warned = synth(display_names=names, **changes)
    (folder,) = Path("results/runs").iterdir()
    assert json.loads((folder / "manifest.json").read_text())["runs"]["synth"]["reused_trials"] == 6
    text = (folder / "synth_tuned_edges.tex").read_text()
    assert all(each in text for each in (r"outlier \& $\alpha$ &", "$q_1$ = ", "& Ours")) and "'nothing'" in warned
    figure = drawn({spec.stem: spec for spec in ResultFolder.read(folder, Path()).figure_specs}["tuned_edges_by_v"])
    assert (figure.axes[0].get_xlabel(), figure.axes[0].get_ylabel()) == (r"outlier & $\alpha$", r"links, US\$")
    assert "Ours" in [text.get_text() for text in figure.legends[0].texts]
    assert figure.legends[0].get_title().get_text().startswith("cross-validated")


def test_without_a_title_only_a_notice_that_would_mislead_stays_in_the_figure(monkeypatch):
    synth(sweep={"q": [1, 10]}, snr_db=[0, 6])
    notices = []
    monkeypatch.setattr("ssc_cli.figures.spec.render", lambda draw, title, look, notice: notices.append(notice) or b"")
    said = run("plot", "o", "--figure", 12, "--figure", "tuned_by_noise", "--no-title")
    assert notices == ["", "Not tuned: MP, OMP."] and "For the caption of fig12: The figures whose" in said


def test_a_method_without_a_residual_has_no_aod_under_any_name():
    synth(plugin=None, epsilon=0.3, methods=["near", "mp"], method_settings={"near": {"method": "tsc"}}, m_max=3)
    assert set(figures()["aod"].draw.keywords["table"]["method"]) == {"mp"}


def test_a_folder_without_its_manifest_says_so():
    synth(sweep={"q": [1, 10]})
    Path("o/manifest.json").unlink()
    assert "has no manifest.json" in run("plot", "o", code=2)


def test_an_accent_is_typeset_however_it_was_encoded():
    assert latex.text("e\u0301") == latex.text("\u00e9") == r"\'{e}"


def test_a_sweep_whose_method_was_renamed_by_hand_is_not_dropped_in_silence(caplog):
    synth(sweep={"k": [1, 2]})
    ResultFolder.read(Path("o"), Path())
    assert "is left out" not in caplog.text
    sweep = Path("o/synth_sweep.csv")
    sweep.write_text(sweep.read_text().replace("mine", "yours"))
    ResultFolder.read(Path("o"), Path())
    assert "synth_sweep.csv has the method yours, but synth_ccr.csv does not" in caplog.text
