import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, described, run
from scipy import stats

from ssc_cli.report import markdown
from ssc_cli.report.claims import statements
from ssc_cli.report.pages.answer import tally
from ssc_cli.report.pages.verdicts import verdict_table
from ssc_cli.report.result_folder import ResultFolder
from ssc_cli.report.studies import tuned
from ssc_cli.report.studies.fairness import at_equal_residual
from ssc_cli.report.studies.folders import Folders
from ssc_cli.report.studies.m_max_sweeps import Sweep, sweeps
from ssc_cli.results.axes import PAPERS_SIZE
from ssc_cli.results.statistics import mean_intervals
from ssc_cli.results.upgrade import read_results

COMPARISONS = (2, 5, 6, 7, 8, 9, 10, 11, 12)


def invented(effect, seed=0):
    """Tables in which every claim is true by `effect` standard deviations a trial."""
    rng = np.random.default_rng(seed)

    def table(**axes):
        axes |= {"method": ["mp", "omp"], "trial": range(30)}
        rows = pd.MultiIndex.from_product(axes.values(), names=list(axes)).to_frame(index=False)
        is_close = rows["affinity"] > 0.6 if "affinity" in rows else np.zeros(len(rows))
        return rows, (rows["method"] == "mp") * effect, np.where(is_close, -1, 1)

    def noisy(shift):
        return 0.5 + 0.03 * (shift + rng.standard_normal(len(shift)))

    tables = {}
    for name, axes in (("synth", {"affinity": [0.5, 0.86], "epsilon": [0.1, 0.4]}), ("yaleb", {"subjects": [3, 4]})):
        rows, mp, side = table(**axes, m=[1, 2, 3])
        tables[f"{name}_iterations"] = rows.assign(
            r_par=noisy(mp * (2 + side)),
            r_perp=noisy(mp * (side < 0)),
            aod_deg=50 * noisy(-mp * side + 5 * effect * rows.get("epsilon", 0)),
            p_correct=noisy(mp * side),
            sdp=noisy(mp),
            aod_auc=noisy(0 * mp + effect),
        )
    for name, axes in (("synth", {"affinity": [0.5, 0.86], "snr_db": [0, 1, 2, 3]}), ("yaleb", {"subjects": [3, 4]})):
        rows, mp, side = table(**axes)
        tables[f"{name}_ccr"] = rows.assign(ccr=noisy(mp * side), subspace_error=rng.random(len(rows)))
    rows, mp, _ = table(scores=["fastest"], m_max=[5, 10])
    return tables | {"cost": rows.assign(seconds=noisy(-mp))}


def folder_of(tables, **settings):
    settings = PAPERS_SIZE | settings
    return ResultFolder(Path(), Path(), described(settings, **tables), {"synth": {"settings": settings}})


def figure_specs(tables, runs):
    return ResultFolder(Path(), Path(), described(**tables), runs).figure_specs


def judge(tables, *names):
    return statements.judge(described(**tables), *names)


def verdicts(tables, numbers=()):
    return [each.verdict for each in judge(tables, numbers or range(1, 14)).values()]


def test_true_claims_are_supported_and_swapping_the_names_flips_them():
    tables = invented(4)
    assert verdicts(tables) == ["not run"] + ["supported"] * 12
    swapped = {
        name: table.assign(method=table["method"].map({"mp": "omp", "omp": "mp"})) for name, table in tables.items()
    }
    assert set(verdicts(swapped, COMPARISONS)) == {"contradicted"}
    assert verdicts(swapped, (3, 4)) == ["contradicted", "supported"]  # Claim 4 does not depend on the names.


def test_pure_noise_is_inconclusive():
    calls = [set(verdicts(invented(0, seed))[1:]) == {"inconclusive"} for seed in range(10)]
    assert sum(calls) >= 8  # The rule allows a false call in one table in twenty.


def test_a_mixed_verdict_says_where_and_how_much():
    table = invented(4)["synth_ccr"]
    table.loc[(table["snr_db"] >= 2) & (table["method"] == "omp"), "ccr"] += 0.24
    judgement = judge({"synth_ccr": table})[7]
    (finding,) = judgement.findings
    assert judgement.verdict == "mixed"
    assert (finding.where("holds"), finding.where("fails")) == ("0 to 1 dB (ρ = 0.5)", "2 to 3 dB (ρ = 0.5)")
    np.testing.assert_allclose(finding.cases["mean"], [0.12, 0.12, -0.12, -0.12], atol=0.03)


@pytest.mark.parametrize(
    ("both_score", "verdict"),
    [
        ({2: 0.7, 3: 1}, "partly supported"),
        ({2: 0.995, 3: 1}, "supported"),
        (dict.fromkeys(range(4), 1), "inconclusive"),
    ],
)
def test_a_tie_counts_against_a_claim_unless_it_is_at_the_ceiling(both_score, verdict):
    table = invented(4)["synth_ccr"]
    table["ccr"] = table["snr_db"].map(both_score).fillna(table["ccr"])
    assert verdicts({"synth_ccr": table}, (7,)) == [verdict]


@pytest.mark.parametrize(
    ("subspaces", "both_score", "verdict", "limits"),
    [
        (3, 0.4, "supported", "Of its 4 cases, both methods are near chance in 2."),
        (3, 0.45, "partly supported", "CCR differs by less than half a pp at 2 to 3 dB, where ρ is 0.5."),
        (5, 0.4, "partly supported", "CCR differs by less than half a pp at 2 to 3 dB, where ρ is 0.5."),
    ],
)
def test_a_floor_is_excused_as_a_ceiling_is(subspaces, both_score, verdict, limits):
    table = invented(4)["synth_ccr"]
    table.loc[table["snr_db"] >= 2, "ccr"] = both_score
    judgements = folder_of({"synth_ccr": table}, subspaces=subspaces).judgements
    assert verdict_table(judgements, {}).iloc[6].tolist()[2:] == [verdict, limits]


def test_the_limits_tell_a_slight_lead_from_one_that_cannot_be_told():
    table = invented(4)["synth_ccr"]
    table.loc[table["snr_db"] == 2, "ccr"] /= 100
    table.loc[table["snr_db"] == 3, "ccr"] = invented(0)["synth_ccr"]["ccr"]
    assert verdict_table(judge({"synth_ccr": table}), {})["limits"][6] == (
        "CCR is as claimed, but by less than half a pp at 2 dB, where ρ is 0.5. "
        "We cannot tell for CCR at 3 dB, where ρ is 0.5."
    )


def test_a_claim_that_is_mostly_at_the_ceiling_does_not_hold_throughout():
    table = invented(4)["synth_ccr"]
    assert tally(judge({"synth_ccr": table}, (7,))).endswith("1 holds throughout.")
    table.loc[table["snr_db"] > 0, "ccr"] = 1
    assert tally(judge({"synth_ccr": table}, (7,))).endswith("1 holds wherever the methods can be told apart.")


def test_a_sweep_takes_the_main_runs_trials_only_if_they_are_its_own():
    rows = sweep_of(lambda rows: 0.5).rows
    usual = {"seed": 0, "tau": 0, "method_settings": {name: {"m_max": 10, "tau": 0} for name in ("mp", "omp")}}
    studies = Folders({"synth-m-max-equiangular": folder_of({"synth_m_max": rows}, **usual)})
    tables = {"synth_ccr": rows.query("m_max == 10 and trial < 50").drop(columns="m_max")}
    for change, trials in (({}, 50), ({"seed": 1}, 200), ({"method_settings": {"mp": {"m_max": 4}}}, 200)):
        sweep = sweeps(studies, folder_of(tables, **usual | change))["equiangular"]
        assert sweep.advantages(10)["count"].item() == trials


def test_a_claim_about_curves_needs_every_noise_level():
    table = invented(4)["synth_iterations"]
    assert verdicts({"synth_iterations": table}, (3,)) == ["supported"]
    table.loc[(table["epsilon"] == 0.4) & (table["affinity"] == 0.86), "r_perp"] = 0.3
    assert verdicts({"synth_iterations": table}, (3,)) == ["partly supported"]


def sweep_of(rate):
    axes = {"affinity": [0.5], "snr_db": [0], "method": ["mp", "omp"], "m_max": range(1, 21), "trial": range(200)}
    rows = pd.MultiIndex.from_product(axes.values(), names=list(axes)).to_frame(index=False)
    noise = 0.1 * np.random.default_rng(0).standard_normal(len(rows))
    return Sweep("synth", described(synth_m_max=rows.assign(ccr=rate(rows) + noise))["synth_m_max"])


def test_tuning_finds_each_methods_own_best():
    sweep = sweep_of(lambda rows: 0.8 - 0.06 * (rows["m_max"] - rows["method"].map({"mp": 11, "omp": 4})).abs())
    assert sweep.tuned.rows.groupby("method")["m_max"].unique().map(list).to_dict() == {"mp": [11], "omp": [4]}
    assert sweep.advantages(10)["call"].item() == "holds" != sweep.advantages(None)["call"].item()
    assert not list(sweep.table.rising_ends())
    assert len(list(sweep_of(lambda rows: rows["m_max"] / 20).table.rising_ends())) == 2


def test_tuning_is_not_scored_on_the_trials_that_chose():
    sweep = sweep_of(lambda rows: 0.5)
    in_hindsight = (
        sweep.rows.groupby(["method", sweep.rows["trial"] % 2, "m_max"])["ccr"].mean().groupby(level=[0, 1]).max()
    )
    assert (
        len(sweep.tuned.rows) == 400 and abs(sweep.tuned.rows["ccr"].mean() - 0.5) < 0.012 < in_hindsight.mean() - 0.5
    )


def test_the_map_names_the_affinities_that_enter_no_verdict():
    sweep = sweep_of(lambda rows: 0.5)
    added = sweep.rows.query("trial < 7").assign(affinity=0.3, affinity_requested=0.3)
    caption = tuned.map_caption(Sweep("synth", sweep.table.with_rows(pd.concat([sweep.rows, added]))))
    assert "ρ = 0.3 to the paper's affinities, with 7 trials" in caption and "ρ" not in tuned.map_caption(sweep)


def test_a_sure_difference_that_is_too_small_does_not_count():
    table = invented(4)["yaleb_ccr"]
    table["ccr"] = 0.7 + table["ccr"] / 100
    judgement = judge({"yaleb_ccr": table})[10]
    assert judgement.verdict == "inconclusive" and judgement.count("slight") == 2
    table["method"] = table["method"].map({"mp": "omp", "omp": "mp"})
    assert judge({"yaleb_ccr": table})[10].count("level") == 2


def test_trials_on_the_same_people_are_one_sample():
    table = invented(4)["yaleb_ccr"]
    table.loc[table["subjects"] == 4, "subspace_error"] = 0.2
    cells = folder_of({"yaleb_ccr": table}).judgements[10].findings[0].cases
    assert cells[["count", "call"]].to_numpy().tolist() == [[30, "holds"], [1, "open"]]


def test_equal_residual_length_reads_the_slower_curve_between_its_picks():
    curves = pd.DataFrame(
        {
            "method": ["mp"] * 3 + ["omp"] * 2,
            "m": [1, 2, 3, 1, 2],
            "r_par": [0.8, 0.6, 0.4, 0.5, 0.3],
            "aod_deg": [10, 20, 40, 33, 50],
        }
    ).assign(affinity=0, epsilon=0, trial=0, r_perp=0)
    assert at_equal_residual(curves, "omp", "mp")[["m", "difference"]].to_numpy().tolist() == [[1, pytest.approx(3)]]


def test_a_study_names_itself_and_not_the_papers_figure():
    tables = {"yaleb_ccr": invented(4)["yaleb_ccr"]}
    plain, named = (
        {spec.key: spec.title for spec in figure_specs(tables, {"yaleb": {"settings": {"study": name}}})}
        for name in (None, "few")
    )
    assert plain[16].startswith("Fig. 16") and named[16].startswith("Study “few”") and "Fig" not in named[16]


def test_differences_are_paired_by_trial():
    table = invented(4)["yaleb_ccr"]
    table["ccr"] += 10 * np.sin(table["trial"])
    assert verdicts({"yaleb_ccr": table.sample(frac=1, random_state=0)}, (10,)) == ["supported"]


@pytest.mark.parametrize("trials", [1, 2])
def test_too_few_trials_decide_nothing(trials):
    table = invented(4)["yaleb_ccr"].query(f"trial < {trials}")
    table["ccr"] = np.where(table["method"] == "mp", 1, 0.9)
    assert verdicts({"yaleb_ccr": table}, (10,)) == ["inconclusive"]


@pytest.mark.parametrize(("product", "verdict"), [(0.5, "supported"), (1.01, "contradicted")])
def test_one_sample_can_break_the_lemma(product, verdict):
    samples = pd.DataFrame({"epsilon": 0.2, "inner_product": [0.5] * 99 + [product], "low": 0, "high": 1})
    assert verdicts({"lemma_samples": samples}, (1,)) == [verdict]


def test_intervals_are_students():
    values = [0.3, 0.5, 0.4, 0.9]
    half = mean_intervals(pd.DataFrame({"cell": 0, "x": values}), ["cell"], "x")["half"].item()
    assert np.mean(values) + half == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval().high)


def test_a_table_saved_again_by_a_spreadsheet(tmp_path):
    shutil.copy(ROOT / "results/paper/yaleb_ccr.csv", tmp_path)
    expected = read_results(tmp_path)[0]["yaleb_ccr"].rows
    pd.read_csv("yaleb_ccr.csv").to_csv(
        "yaleb_ccr.csv", sep=";", decimal=",", encoding="utf-16", index=False, lineterminator="\r\n"
    )
    pd.testing.assert_frame_equal(read_results(tmp_path)[0]["yaleb_ccr"].rows, expected)
    run("report", ".")
    assert pd.read_csv("claims.csv")["verdict"].tolist() == ["not run"] * 9 + ["supported"] + ["not run"] * 3
    assert "![Fig. 16" in Path("REPORT.md").read_text() and Path("fig16.png").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("subjects,method,trial,ccr,subspace_error\n2,MP,0,inf,0", "row 2, column 'ccr'"),
        ("subjects,method,trial,ccr,subspace_error\n2,**mp**,0,1,0", "row 2, column 'method'"),
        ("subjects,method\n2,mp", "lacks the columns trial"),
        ("subjects,method,trial,ccr,subspace_error\n2,mp,0,x,0", "row 2, column 'ccr'"),
    ],
)
def test_a_damaged_table_is_named(text, message):
    Path("yaleb_ccr.csv").write_text(text)
    assert message in run("report", ".", code=2) and message in run("plot", ".", code=2)


def test_markdown_stays_text():
    assert markdown.escape("[a](b) | <i>\n*c* P_m") == r"\[a\](b) \| \<i\> \*c\* P_m"


def test_a_sweeps_other_figures_say_which_m_max_they_are_at():
    rates = invented(4)["yaleb_ccr"]
    runs = {"yaleb": {"settings": {"study": "picks", "m_max": 20, "m_max_sweep": [5]}}}
    titles = {
        spec.key: spec.title for spec in figure_specs({"yaleb_ccr": rates, "yaleb_m_max": rates.assign(m_max=5)}, runs)
    }
    assert "at m_max 20" in titles[16] and "at m_max" not in titles["yaleb_m_max"]
