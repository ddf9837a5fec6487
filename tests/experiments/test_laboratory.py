"""A user's own pursuit, any size, runs that grow, and what goes into a manuscript."""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, run, write_fake_faces
from hypothesis import given
from hypothesis import strategies as st
from reference import code_point
from scipy import stats

from ssc_cli import run_experiment
from ssc_cli.core.coding.pursuit.following import follow
from ssc_cli.core.metrics import subspace_affinity
from ssc_cli.core.synthetic import subspace_bases
from ssc_cli.report.result_folder import ResultFolder

TABLE_ONE = """
import numpy as np
def mp(y, others):
    open("calls", "a").write(".")
    code = np.zeros(len(others))
    while True:
        residual = y - code @ others
        pick = np.argmax(np.abs(others @ residual))
        code[pick] += residual @ others[pick] / (others[pick] @ others[pick])
        yield pick, code
METHODS = {"mine": mp}
"""
SMALL = {"ambient_dim": 20, "subspace_dim": 4, "points_per_subspace": 10, "affinity": 0.5, "epsilon": 0.3}
SMALL |= {"snr_db": 3, "trials": 2, "jobs": 1}
POINTS = 30


def synth(**changes):
    return run_experiment("synth", **SMALL | changes)


def calls():
    count = len(Path("calls").read_text()) if Path("calls").exists() else 0
    Path("calls").write_text("")
    return count


def assert_same_rows(tables, first, second):
    for table in tables.values():
        table = table.drop(columns=["difference", "difference_half_width", "wins"], errors="ignore")
        ours, theirs = (table[table["method"] == name].drop(columns="method") for name in (first, second))
        assert len(ours)
        pd.testing.assert_frame_equal(ours.reset_index(drop=True), theirs.reset_index(drop=True), atol=1e-5)


class TestOwnPursuit:
    @pytest.fixture(autouse=True)
    def plugin(self):
        Path("mine.py").write_text(TABLE_ONE)

    @pytest.mark.parametrize(
        "changes", [{}, {"m_max": 4, "tau": 0.45}, {"affinity": 0, "subspace_dim": 1, "epsilon": 0}]
    )
    def test_table_one_gives_mps_rows_in_every_table(self, changes):
        tables = synth(plugin="mine.py", methods="mp", m_max_sweep=[2, 12], tau_sweep=[0.5, 9], **changes)
        assert len(tables) >= 4
        assert_same_rows(tables, "mine", "mp")

    def test_and_on_the_faces_and_in_a_benchmark(self):
        write_fake_faces(Path("faces"))
        options = {"plugin": "mine.py", "methods": "mp", "jobs": 1, "trials": 2}
        assert_same_rows(run_experiment("yaleb", data="faces", subjects=3, m_max_sweep=3, **options), "mine", "mp")
        scores = run_experiment("benchmark", datasets="faces", affine=True, **options)["benchmark"]
        assert_same_rows({"": scores}, "mine", "mp")

    def test_a_sweep_runs_it_once(self):
        synth(plugin="mine.py", epsilon=[], m_max_sweep=[2, 5, 15], trials=1)
        assert calls() == POINTS

    def test_it_may_be_wrapped_spoil_its_inputs_and_return_early(self):
        Path("mine.py").write_text(
            TABLE_ONE + "import itertools\n"
            "def few(y, others, most):\n"
            "    yield from itertools.islice(mp(y.copy(), others.copy()), most)\n"
            "    y[:], others[:] = 0, 0\n"
            "METHODS = {'mine': lambda y, others, most=1: few(y, others, most)}"
        )
        own = {"mine": {"arguments": {"most": 3}}, "mp": {"m_max": 3}}
        tables = synth(plugin="mine.py", methods=["mine", "mp"], epsilon=[], method_settings=own)
        assert_same_rows(tables, "mine", "mp")

    @pytest.mark.parametrize(
        ("yielded", "message"),
        [
            ("len(others), code", "index 29, which is out of range"),
            ("-1, code", "out of range"),
            ("7.0, code", "of type float"),
            ("True, code", "of type bool"),
            ("np.array(7), code", "of type ndarray"),
            ("pick, code * 1e200", "diverged"),
            ("pick, code[1:]", "shape (28,), not (29,)"),
            ("pick, code * np.nan", "not finite"),
            ("pick, code + np.inf", "not finite"),
            ("code", "not a pair"),
            ("1 / 0", "ZeroDivisionError"),
        ],
    )
    def test_a_fault_is_named_with_its_method(self, yielded, message):
        Path("mine.py").write_text(TABLE_ONE.replace("yield pick, code", f"yield {yielded}"))
        with pytest.raises(RuntimeError, match=f"The method 'mine' .*{re.escape(message)}"):
            synth(plugin="mine.py")


@given(st.integers(0, 10**6), st.integers(1, 6), st.sampled_from([0, 0.8]))
def test_following_a_literal_omp_keeps_its_picks_and_code(seed, m_max, tau):
    Y = np.random.default_rng(seed).normal(size=(9, 7))

    def start(i, others):
        picks, residual = [], Y[i]
        while True:
            picks.append(int(np.abs(others @ residual).argmax()))
            code = np.zeros(len(others))
            code[picks] = np.linalg.lstsq(others[picks].T, Y[i])[0]
            residual = Y[i] - code @ others
            yield picks[-1], code

    (coding, _), _ = follow(start, Y, [m_max, 7], tau, keep_residuals=False)
    for i in range(len(Y)):
        row, picks, _ = code_point(Y, i, "omp", m_max, tau)
        assert coding.selected[i][coding.selected[i] >= 0].tolist() == list(picks)
        np.testing.assert_allclose(coding.matrix()[i].toarray()[0], row, atol=1e-9)


def test_random_subspaces_have_the_affinity_of_their_column():
    bases = subspace_bases(np.random.default_rng(0), "random", 0.9, 12, 3, 400)
    squares = [subspace_affinity(first, second) ** 2 for first, second in zip(bases[::2], bases[1::2], strict=True)]
    assert np.mean(squares) == pytest.approx(3 / 12, abs=0.015) and np.std(squares) > 0.03


class TestSizes:
    def test_a_cell_is_the_run_of_its_size_alone(self):
        swept = synth(subspace_dim=[2, 4], subspaces=[2, 3], construction="intersecting")
        for name, alone in synth(construction="intersecting").items():
            cell = swept[name].query("subspace_dim == 4 and subspaces == 3").reset_index(drop=True)
            pd.testing.assert_frame_equal(*(each.drop(columns="wins", errors="ignore") for each in (cell, alone)))

    def test_an_impossible_cell_is_named_before_any_work(self):
        with pytest.raises(ValueError, match="n = 20, d = 7, L = 3"):
            synth(subspace_dim=[2, 7], out="o")
        with pytest.raises(ValueError, match="n = 20, d = 20"):
            synth(subspace_dim=[19, 20], construction="random", out="o")
        assert not Path("o").exists()

    def test_affinity_is_no_setting_of_random_subspaces(self):
        with pytest.warns(UserWarning, match="affinity has no effect"):
            table = synth(construction="random", subspaces=9, subspace_dim=[5, 10], affinity=[0.1, 0.9])["synth_ccr"]
        np.testing.assert_allclose(table["affinity"], np.repeat(np.sqrt([5 / 20, 10 / 20]), 4), atol=1e-7)

    def test_no_summary_or_verdict_pools_sizes(self, config):
        flags = ("synth", "--config", config, "--snr", 0, "--jobs", 1, "--trials", 8)
        said = run(*flags, "--set", "subspace_dim=[4, 2]", "--out", "swept")
        run(*flags, "--out", "alone")
        for folder in ("swept", "alone"):
            run("report", folder)
        claims = pd.read_csv("swept/claims.csv")
        assert set(claims.pop("size")) == {"n = 20, d = 4, L = 3, N_l = 20"}
        assert claims.equals(pd.read_csv("alone/claims.csv")) and "at n = 20, d = 4" in run("report", "swept", "--json")
        assert "n = 20, d = 4, L = 3, N_l = 20 alone" in Path("swept/REPORT.md").read_text("utf-8")
        assert Path("alone/synth.tex").read_text().splitlines()[5] in Path("swept/synth.tex").read_text()
        assert "the 2 cases" in said

    def test_joined_tables_that_repeat_a_trial_are_refused(self):
        tables = [synth(seed=seed, out=f"o{seed}")["synth_ccr"] for seed in range(2)]
        pd.concat(tables).to_csv("o0/synth_ccr.csv", index=False)
        assert "row 6: it repeats the trial" in run("plot", "o0", code=2)


@pytest.mark.parametrize(
    ("sizes", "stems"),
    [
        ({"subspace_dim": [1, 2, 3, 4]}, ["ccr_by_subspace_dim"]),
        ({"subspace_dim": [2, 4], "subspaces": [2, 3]}, ["ccr_phase"]),
        (
            {"subspace_dim": [2, 3, 4], "subspaces": [2, 3], "points_per_subspace": [6, 8, 10]},
            ["ccr_phase_subspaces_2", "ccr_phase_subspaces_3"],
        ),
        ({}, ["fig12", "fig13"]),
    ],
)
def test_the_figures_follow_the_sizes_and_say_theirs(sizes, stems):
    synth(epsilon=[], out="o", **sizes)
    assert sorted(path.stem for path in Path("o").glob("*.png")) == stems
    assert all(
        "n = 20" in spec.title and "Fig." not in spec.title
        for spec in ResultFolder.read(Path("o"), Path()).figure_specs
    )


def written(folder):
    files = [*Path(folder).glob("[!.]*.*"), *Path(folder).glob("plugin/*")]
    return {path.name: path.read_bytes() for path in files if path.name != "manifest.json"}


class TestGrowth:
    @pytest.fixture(autouse=True)
    def first_run(self):
        Path("mine.py").write_text(TABLE_ONE)
        synth(plugin="mine.py", out="o")
        calls()

    @pytest.mark.parametrize(
        ("more", "new_trials"),
        [
            ({"trials": 3}, 2),
            ({"snr_db": [0, 3], "affinity": [0.5, 0.2]}, 8),
            ({"subspace_dim": [3, 4]}, 4),
            ({"methods": ["tsc", "omp", "mp"]}, 0),
        ],
    )
    def test_only_what_is_new_is_computed_and_the_bytes_are_a_fresh_runs(self, more, new_trials):
        synth(plugin="mine.py", out="o", **more)
        assert calls() == (new_trials + 1) * POINTS  # One saved trial is checked.
        synth(plugin="mine.py", out="fresh", **more)
        assert written("o") == written("fresh")

    @pytest.mark.parametrize(
        "change",
        [
            *[{"trials": 1}, {"snr_db": 4}, {"epsilon": []}, {"subspace_dim": [2, 3]}, {"ccr_epsilon": 0.2}],
            *[{"methods": "mp"}, {"plugin": None}, {"method_settings": {"mine": {"m_max": 2}}}],
            *[{"seed": 1}, {"noise": "gaussian"}, {"m_max": 3}, {"construction": "random"}],
        ],
    )
    @pytest.mark.filterwarnings("ignore::UserWarning")
    def test_what_would_lose_or_change_rows_is_refused(self, change):
        before = written("o")
        with pytest.raises(ValueError, match="differs in"):
            synth(**{"plugin": "mine.py", "out": "o"} | change)
        assert written("o") == before

    def test_an_edit_recomputes_only_the_plugins_methods(self):
        Path("mine.py").write_text(TABLE_ONE + "# edited")
        said = run("synth", "--config", "o/synth.settings.yaml", "--plugin", "mine.py", "--jobs", 1, "--out", "o")
        assert "Reused 8 of 12 runs of one method on one trial" in said and calls() == 4 * POINTS


def test_the_faces_grow_and_name_the_trials_that_drew_the_same_people():
    write_fake_faces(Path("faces"))
    options = {"data": "faces", "jobs": 1, "reduced_dim": 12}
    run_experiment("yaleb", subjects=3, trials=2, methods="mp", out="o", **options)
    for out in ("o", "fresh"):
        table = run_experiment("yaleb", subjects=[3, 4], trials=9, out=out, **options)["yaleb_ccr"]
    assert written("o") == written("fresh")
    by_people = table.query("method == 'mp'").groupby(["subjects", "subspace_affinity"])["trial"]
    assert by_people.transform("min").equals(table.query("method == 'mp'")["sample"]) and by_people.ngroups <= 5


def test_a_released_folder_grows_and_a_manuscript_in_it_is_spared():

    shutil.copytree(ROOT / "tests/released/first", "o")
    Path("o/synth.tex").write_text("my paper")
    said = run("synth", "--config", "o/synth.settings.yaml", "--trials", 9, "--jobs", 1, "--out", "o")
    assert pd.read_csv("o/synth_ccr.csv")["trial"].max() == 8
    assert "left as it is" in said and Path("o/synth.tex").read_text() == "my paper"


def test_the_latex_table_has_students_intervals_and_names_stay_text():
    name = "α_1 & 5%"
    table = synth(methods=[name], method_settings={name: {"method": "mp"}}, snr_db=-2, trials=4, out="o")["synth_ccr"]
    low, high = stats.ttest_1samp(table["ccr"], 0).confidence_interval()
    lines = Path("o/synth.tex").read_text("ascii").splitlines()
    assert lines[3] == r"$\rho$ & SNR (dB) & $\alpha$\_1 \& 5\% \\"
    assert lines[5] == rf"0.5 & $-$2 & {(low + high) / 2:.3f} $\pm$ {(high - low) / 2:.3f} \\"


@pytest.mark.parametrize("figure", [9, 12])
@pytest.mark.drawn
def test_a_figure_for_one_column_keeps_its_type_and_all_of_its_text_inside(figure, monkeypatch):
    drawn = []
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda self, *_, **__: drawn.append(self))
    run("plot", ROOT / "results/paper", "--figure", figure, "--no-title", "--width", 3.4, "--out", "o")
    (page,) = drawn
    box = page.get_tightbbox()
    assert page.get_figwidth() == 3.4 and not page.get_suptitle() and box.x0 >= 0 and box.x1 <= 3.4
    assert all(axes.bbox.width / page.dpi > 1.1 and axes.xaxis.label.get_fontsize() == 10 for axes in page.axes)


def test_the_manuals_walk_through_runs():
    page = (ROOT / "docs/your-pursuit.md").read_text("utf-8")
    for name, language in (("mine.py", "python"), ("fair.yaml", "yaml")):
        Path(name).write_text(re.search(f"```{language}\n(.*?)```", page, re.S)[1])
    shutil.copy(ROOT / "examples/your_models.py", ".")
    small = {"points_per_subspace": 10, "affinity": 0.5, "snr_db": 3, "trials": 2, "jobs": 1, "model": "outliers"}
    with pytest.warns(UserWarning, match="end of its list"):
        tuned = run_experiment("synth", config="fair.yaml", plugin="mine.py", **small)["synth_tuned"]
    assert tuned["method"].nunique() == 4 and tuned["AMI"].notna().all()
