"""Cross-validation against brute force, and its confidence intervals by simulation."""

import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, described
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from ssc_cli.report import latex
from ssc_cli.report.score_tables import score_table
from ssc_cli.results.scores import Scores
from ssc_cli.results.statistics import holm
from ssc_cli.results.table import Tuning


def scores_of(command="synth", **rates):
    """From each method's (cases, units, settings) CCRs. With one setting it has no sweep."""
    frames = []
    for method, values in rates.items():
        index = pd.MultiIndex.from_product(map(range, np.shape(values)), names=["case", "unit", "m_max"])
        frames.append(pd.DataFrame({"ccr": np.ravel(values), "method": method}, index).reset_index())
    rows = pd.concat(frames, ignore_index=True).eval("m_max = m_max + 2")
    case, unit = rows.pop("case"), rows.pop("unit")
    if command == "synth":
        rows, name = rows.assign(snr_db=case, trial=unit), "synth_ccr"
    else:
        sets = case.astype(str) + "/" + unit.astype(str)
        rows, name = rows.assign(group=case.astype(str), dataset=sets, trial=0, clusters=2), "benchmark"
    is_swept = rows.groupby("method")["m_max"].transform("nunique") > 1
    frames = {name: rows.query("m_max == 2").drop(columns="m_max"), f"{command}_sweep": rows[is_swept]}
    return Scores.of(described(**frames), command, {})


def cross_validated(scores, method="a"):
    rows = scores.summary.query("tuning == 'cross-validated' and method == @method")
    return rows[rows["dataset"].isna()] if "dataset" in rows else rows


@given(st.integers(2, 6), st.integers(2, 4), st.integers(0, 999))
def test_it_is_the_mean_over_all_halves_and_no_trial_chooses_for_itself(trials, settings, seed):
    rates = np.random.default_rng(seed).random((trials, settings))
    tuned = scores_of(a=[rates]).cross_validated
    halves = {half for size in (trials // 2, trials - trials // 2) for half in combinations(range(trials), size)}
    for trial, found in enumerate(tuned.per_unit("ccr").itertuples()):
        chosen = [rates[list(half)].mean(axis=0).argmax() for half in halves if trial not in half]
        assert found.value == pytest.approx(rates[trial, chosen].mean(), abs=0.08)
        assert found.variance == pytest.approx(rates[trial, chosen].var(), abs=0.04)
    rates[0] = rates[0, ::-1]
    assert scores_of(a=[rates]).cross_validated.rows["m_max"].iloc[0] == tuned.rows["m_max"].iloc[0]


@pytest.mark.parametrize("sets", [2, 3, 6])
def test_a_benchmark_leaves_one_set_out_within_its_folder_and_has_each_oracle(sets):
    rates = np.random.default_rng(sets).random((2, sets, 3))
    rows = scores_of("benchmark", a=rates).summary.set_index(["tuning", "group", "dataset"]).sort_index()
    for folder, own in enumerate(rates):
        expected = {("oracle", np.nan): (own.mean(axis=0), own.mean(axis=0).argmax())}
        for held_out, scores in enumerate(own):
            others = np.delete(own, held_out, axis=0).mean(axis=0)
            expected["cross-validated", f"{folder}/{held_out}"] = (scores, others.argmax())
            expected["oracle", f"{folder}/{held_out}"] = (scores, scores.argmax())
        for (tuning, name), (scores, best) in expected.items():
            row = rows.loc[tuning, str(folder)].loc[name]
            assert (row["setting"], row["mean"]) == (f"m_max = {best + 2}", pytest.approx(scores[best]))


def made_up(rng, cases, units, settings, curvature):
    """The best setting's true CCR is 0.75. The methods share a trial's luck, and each setting has its own too."""
    truth = 0.75 - curvature * np.linspace(-1, 1, settings) ** 2
    return truth + 0.025 * rng.standard_normal((cases, units, settings))


def our_own(rng, cases, units, study, cell):
    """MP's and OMP's trials, resampled. MP is shifted until tuning on that many trials makes the two equal."""
    rows = pd.read_csv(next((ROOT / "results/studies" / study).glob("*_m_max.csv"))).query(cell)
    drawn = rng.integers(rows["trial"].nunique(), size=(cases, units))
    mp, omp = (each.pivot_table("ccr", "trial", "m_max").to_numpy()[drawn] for _, each in rows.groupby("method"))
    return mp - scores_of(a=mp, b=omp).cross_validated.compare("ccr").query("method == 'a'")["mean"].mean(), omp


def false_differences(scores):
    rows = scores.cross_validated.compare("ccr")
    return np.mean(rows["mean"].abs() > rows["half"])


@pytest.mark.parametrize("units", [5, 20, 100])
@pytest.mark.parametrize(("command", "curvature"), [("synth", 0), ("synth", 0.04), ("benchmark", 0.04)])
def test_equal_methods_are_seldom_told_apart(command, curvature, units):
    rng = np.random.default_rng(units)
    cases = 200 if units == 100 else 400
    scores = scores_of(command, a=made_up(rng, cases, units, 9, curvature), b=made_up(rng, cases, units, 9, curvature))
    assert false_differences(scores) <= 0.08
    assert units > 5 or scores.summary.query("tuning != 'none'")["wins"].sum() <= 1


@pytest.mark.parametrize("units", [5, 20, 100])
@pytest.mark.parametrize(
    ("study", "cell"),
    [("synth-tuned-separated", "affinity == 0.5 and snr_db == -1"), ("yaleb-tuned", "subjects == 10")],
)
def test_and_so_are_our_own_once_they_are_made_equal(study, cell, units):
    mp, omp = our_own(np.random.default_rng(units), 200 if units == 100 else 400, units, study, cell)
    assert false_differences(scores_of(a=mp, b=omp)) <= 0.08


@pytest.mark.parametrize("command", ["synth", "benchmark"])
def test_a_real_difference_is_found(command):
    rng = np.random.default_rng(0)
    rows = cross_validated(scores_of(command, a=made_up(rng, 50, 30, 9, 0.04) + 0.04, b=made_up(rng, 50, 30, 9, 0.04)))
    assert rows["wins"].mean() > 0.6 and (rows["difference"] > rows["difference_half_width"]).mean() > 0.9


def test_an_untuned_difference_is_the_paired_t_test_and_holms_steps_are_his():
    rng = np.random.default_rng(0)
    a, b = rng.random((2, 1, 9, 2))
    row = scores_of(a=a, b=b).summary.iloc[0]
    low, high = stats.ttest_rel(a[0, :, 0], b[0, :, 0]).confidence_interval()
    assert (row["difference"], row["difference_half_width"]) == pytest.approx(((low + high) / 2, (high - low) / 2))
    p = pd.Series([0.024, np.nan, 0.016, 0.012, 0.051])
    assert holm(p).tolist() == [True, False, True, True, False] and not holm(p + 0.001).any()


@pytest.mark.parametrize(
    ("means", "warned"),
    [([0.5, 0.6, 0.7], ["4"]), ([0.7, 0.6, 0.5], ["2"]), ([0.5, 0.7, 0.6], []), ([0.5, 0.7, 0.702], [])],
)
def test_a_best_value_at_the_end_is_named_only_while_the_score_rises(means, warned):
    said = " ".join(scores_of(a=[np.add.outer([0, 0.1, 0.05], means)]).warnings())
    assert re.findall(r"best with m_max (\d)", said) == warned and "cross-validated" not in said


@pytest.mark.parametrize("more", [0, 2])
def test_the_latex_marks_the_best_its_ties_and_the_untuned_and_gives_the_oracles_own_score(more):
    rates = {"a": [[0.9, 0.88], [0.8, 0.81], [0.7, 0.7]], "tie": [[0.8, 0], [0.85, 0], [0.69, 0]]}
    rates |= {"behind": [[0.6], [0.5], [0.4]]} | {f"x{place}": [[0.1]] * 3 for place in range(more)}
    text = latex.tabular(
        score_table(scores_of(**{name: [each] for name, each in rates.items()}), "ccr", Tuning("cross-validated"))
    )
    assert re.findall(r"textbf\{([\d.]+)", text)[1:] == ["0.780"] and "textbf{0.79" in text and text.isascii()
    assert re.findall(r"([\d.]+) \S+ [\d.]+\$\^\\dagger", text)[0] == "0.500" and r"oracle: 0.800 at m\_max = 2" in text
    assert ("\nbehind & " in text) == bool(more)


@given(st.integers(2, 5), st.integers(0, 999))
def test_metrics_summarised_together_are_as_each_is_alone(trials, seed):
    rng = np.random.default_rng(seed)
    table = scores_of(a=rng.random((2, trials, 3)), b=rng.random((2, trials, 1))).cross_validated
    with_gaps = np.where(rng.random((2, len(table.rows))) < 0.2, np.nan, rng.random((2, len(table.rows))))
    table = table.with_rows(table.rows.assign(ccr=with_gaps[0], nmi=with_gaps[1]))
    together = table.summarise_each(["nmi", "ccr"])
    for metric in ("nmi", "ccr"):
        found = together[together["metric"] == metric].drop(columns="metric").reset_index(drop=True)
        pd.testing.assert_frame_equal(found, table.summarise(metric))
