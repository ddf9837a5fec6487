"""The committed runs against published and independently computed values, and against today's code."""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, real_data, run
from scipy import stats

from ssc_cli import run_experiment
from ssc_cli.report.studies.replications import TSCHANNEN_2018, YOU_2016

PAPER, STUDIES = ROOT / "results/paper", ROOT / "results/studies"


def assert_within_sampling_error(values, expected, their_error, rounding):
    assert abs(values.mean() - expected) <= 3 * np.hypot(values.sem(), their_error) + rounding


# From a separate implementation, with 30 trials: r∥, r⊥, AoD and P_m.
@pytest.mark.parametrize(
    ("affinity", "epsilon", "m", "method", "expected"),
    [
        (0.02, 0.1, 10, "mp", (0.146, 0.123, 41.0, 0.999)),
        (0.02, 0.1, 10, "omp", (0.080, 0.129, 58.8, 0.849)),
        (0.5, 0.4, 5, "mp", (0.393, 0.437, 48.2, 0.923)),
        (0.5, 0.4, 5, "omp", (0.367, 0.440, 50.3, 0.907)),
        (0.86, 0.1, 10, "mp", (0.132, 0.232, 59.7, 0.617)),
        (0.86, 0.1, 10, "omp", (0.111, 0.158, 55.8, 0.798)),
    ],
)
def test_curves_match_a_separate_implementation(affinity, epsilon, m, method, expected):
    rows = pd.read_csv(PAPER / "synth_iterations.csv").groupby(["affinity", "epsilon", "m", "method"])
    rows = rows.get_group((affinity, epsilon, m, method))
    for column, value in zip(("r_par", "r_perp", "aod_deg", "p_correct"), expected, strict=True):
        assert_within_sampling_error(rows[column], value, rows[column].std() / 30**0.5, 0.05 if value > 1 else 5e-4)


@pytest.mark.parametrize(
    ("experiment", "cell", "mp", "omp"),
    [
        ("synth", "affinity == 0.02 and snr_db == 0", (0.987, 0.001), (0.976, 0.001)),
        ("synth", "affinity == 0.5 and snr_db == 0", (0.926, 0.002), (0.907, 0.002)),
        ("synth", "affinity == 0.86 and snr_db == 6", (0.827, 0.004), (0.945, 0.002)),
        ("yaleb", "subjects == 3", (0.962, 0.006), (0.908, 0.007)),
        ("yaleb", "subjects == 5", (0.934, 0.006), (0.868, 0.008)),
    ],
)
def test_ccr_matches_a_separate_implementation(experiment, cell, mp, omp):
    rates = pd.read_csv(PAPER / f"{experiment}_ccr.csv").query(cell).groupby("method")["ccr"]
    assert_within_sampling_error(rates.get_group("mp"), *mp, 5e-4)
    assert_within_sampling_error(rates.get_group("omp"), *omp, 5e-4)


@pytest.mark.parametrize(
    ("command", "cells", "names"),
    [
        ("synth", {"trials": 1}, "synth_ccr synth_iterations synth_aod"),
        ("yaleb", {"trials": 2, "subjects": [3, 5]}, "yaleb_ccr yaleb_iterations"),
        ("lemma-check", {"epsilon": 0.4}, "lemma_samples lemma_bounds lemma_pair"),
        (
            "theorem-check",
            {"trials": 1, "affinity": 0.5, "epsilon": [0.01, 0.1]},
            "theorem theorem_adversarial theorem_conditions theorem_counterexample illustrations",
        ),
    ],
)
def test_todays_code_reproduces_cells_of_each_committed_table(command, cells, names):
    if command == "yaleb":
        cells["data"] = real_data("SSC_YALEB")
    tables = run_experiment(command, config=PAPER / f"{command}.settings.yaml", jobs=1, **cells)
    tables.pop(f"{command}_summary", None)  # Its means are of other trials.
    assert sorted(tables) == sorted(names.split())
    for name, table in tables.items():
        committed = pd.read_csv(PAPER / f"{name}.csv")
        for key in {"affinity", "subjects", "epsilon", "trial"} & set(table):
            committed = committed[committed[key].isin(table[key])]
        # Another processor may round a near tie in k-means the other way, which moves CCR a little.
        tolerance = 0.02 if "ccr" in name else 1e-6
        pd.testing.assert_frame_equal(
            table[committed.columns], committed.reset_index(drop=True), atol=tolerance, check_dtype=False
        )


@pytest.mark.parametrize("subjects", YOU_2016)
def test_you_et_al_with_random_kmeans_starts(subjects):
    rows = pd.read_csv(STUDIES / "yaleb-you2016-random-start/yaleb_ccr.csv").query(f"subjects == {subjects}")
    for column, published in zip(("ccr", "subspace_error"), YOU_2016[subjects], strict=True):
        assert_within_sampling_error(100 * rows[column], published, 100 * rows[column].sem(), 0.005)


@pytest.mark.parametrize("method", ["mp", "omp"])
def test_tschannen_and_bolcskei_whole_grid(method):
    affinity, epsilon, theirs = np.loadtxt(real_data("SSC_TSCHANNEN") / f"CE-tvssig_{method}.dat").T
    theirs = pd.Series(theirs, [(20 * affinity**2).round(), epsilon.round(1)])
    rows = pd.read_csv(STUDIES / "synth-tschannen2018/synth_ccr.csv").query(f"method == '{method}'")
    ours = 1 - rows.groupby([(20 * rows["affinity"] ** 2).round(), "epsilon"])["ccr"].mean()
    gap = np.abs(ours.loc[theirs.index].to_numpy() - theirs).mean()
    print(f"mean gap over {len(theirs)} cells: {gap:.4f}")
    assert len(theirs) == 420 and gap < 0.02
    assert all(abs(theirs[cell] - pair[method == "omp"]) < 6e-4 for cell, pair in TSCHANNEN_2018.items())


@pytest.mark.parametrize(("method", "expected"), [("mp", 0.999), ("omp", 0.84)])
def test_sdp_matches_a_separate_implementation(method, expected):
    rows = pd.read_csv(PAPER / "synth_iterations.csv").query("affinity == 0.02 and epsilon == 0.1 and m == 10")
    values = rows[rows["method"] == method]["sdp"]
    assert_within_sampling_error(values, expected, values.std() / 6**0.5, 5e-4)


@pytest.mark.drawn
def test_the_report_is_current(cut_off):
    shutil.copytree(PAPER, "paper", ignore=shutil.ignore_patterns("*.md", ".saved"))
    shutil.copytree(STUDIES, "studies", ignore=shutil.ignore_patterns("*.png", ".saved"))
    run("report", "paper")
    assert cut_off == []
    for path in (*PAPER.glob("*.md"), PAPER / "claims.csv"):
        assert Path("paper", path.name).read_bytes() == path.read_bytes(), "run `make report`"
    assert len((PAPER / "REPORT.md").read_bytes().splitlines()) <= 200
    assert "not run" not in pd.read_csv(PAPER / "claims.csv")["verdict"].tolist()


def tuned(rates):
    """From a row for each trial and a column for each setting: the mean over other random halves."""
    rng = np.random.default_rng(1)
    rates = rates.to_numpy()
    halves = (np.array_split(rng.permutation(len(rates)), 2) for _ in range(3000))
    return np.mean([rates[scored, rates[choosing].mean(axis=0).argmax()].mean() for choosing, scored in halves])


def plain_leads(table, keys):
    means = table.pivot_table("ccr", keys, "method")
    return 100 * (means["mp"] - means["omp"])


def section(title, page=ROOT / "README.md"):
    text = page.read_text(encoding="utf-8")
    return " ".join(text.split(f"## {title}\n")[1].split("\n## ")[0].split())


@pytest.mark.parametrize(
    ("row", "study", "cell"),
    [
        (0, "synth-tuned-separated", "affinity == 0.5 and snr_db == -1"),
        (1, "synth-tuned-close", "affinity == 0.86 and snr_db == 4"),
        (2, "yaleb-tuned", "subjects == 10"),
    ],
)
def test_what_holds_follows_from_the_tables_and_is_the_reports(row, study, cell):
    answer = section("What holds")
    assert len(answer.split("|")[0].split()) <= 80
    leads = re.findall(r"\| (O?MP) by ([\d.]+) \| (O?MP) by ([\d.]+) ", answer)[row]
    assert "| {} by {} pp | {} by {} pp |".format(*leads) in (PAPER / "REPORT.md").read_text("utf-8")
    usual, at_best = (float(lead) * (1 if name == "MP" else -1) for name, lead in (leads[:2], leads[2:]))

    experiment = study.partition("-")[0]
    sweep = pd.read_csv(STUDIES / study / f"{experiment}_m_max.csv").query(cell)
    main = pd.read_csv(PAPER / f"{experiment}_ccr.csv").query(cell)
    assert plain_leads(main, ["trial"]).mean() == pytest.approx(usual, abs=0.05)
    mp, omp = (tuned(rows.pivot_table("ccr", "trial", "m_max")) for _, rows in sweep.groupby("method"))
    assert 100 * (mp - omp) == pytest.approx(at_best, abs=0.12)


def test_the_readmes_limits_follow_from_the_tables():
    text = section("What holds")
    separated = plain_leads(pd.read_csv(PAPER / "synth_ccr.csv").query("affinity <= 0.5"), ["snr_db", "affinity"])
    assert f"from {separated[separated >= 0.5].index.get_level_values(0).max():g} dB down" in text
    many = plain_leads(pd.read_csv(STUDIES / "yaleb-many/yaleb_ccr.csv"), ["subjects"])
    assert f"OMP is ahead by {-many[38]:.1f}" in text
    stated = re.search(r"falls from ([\d.]+) to ([\d.]+) when", text).groups()
    for shared, figure in zip((0, 14), stated, strict=True):
        sweep = pd.read_csv(STUDIES / "synth-shared/synth_m_max.csv").query(f"shared == {shared}")
        mp, omp = (tuned(rows.pivot_table("ccr", "trial", "m_max")) for _, rows in sweep.groupby("method"))
        assert 100 * (omp - mp) == pytest.approx(float(figure), abs=0.12)
    assert len((ROOT / "README.md").read_text(encoding="utf-8").split()) <= 900


def test_the_formulas_errors_follow_from_the_tables():
    text = (PAPER / "REPORT.md").read_text(encoding="utf-8")
    for study, phrase in (("synth", "mean error of {:.0f} percentage"), ("yaleb", "it fails, by {:.0f} pp")):
        rows = pd.read_csv(STUDIES / f"{study}-advice/{study}_sweep.csv")
        keys = list(
            rows.filter(["affinity", "snr_db", "subjects", "method", "m_max", "step", "gamma", "per_round", "rounds"])
        )
        rows = rows.groupby([*keys, "sample" if "sample" in rows else "trial"], dropna=False)[
            ["purity", "degree", "ccr"]
        ].mean()
        means = rows.groupby(keys, dropna=False).mean().reset_index()
        means["L"] = means.get("subjects", 3)
        means = means.query("1 / L + 0.1 < ccr < 0.97").eval("theta = sqrt(degree) * (L * purity - 1) / (L - 1)")
        z = stats.norm.ppf((np.arange(2000) + 0.5) / 2000)[:, None]
        ahead = np.sqrt(means["L"] * (means["theta"].clip(lower=1) ** 2 - 1)).to_numpy()
        formula = np.mean(stats.norm.cdf(z + ahead) ** (means["L"].to_numpy() - 1), axis=0)
        assert phrase.format(100 * np.abs(formula - means["ccr"]).mean()) in text


def test_what_we_add_follows_from_the_tables():
    text = (PAPER / "REPORT.md").read_text(encoding="utf-8")
    rows = pd.read_csv(PAPER / "theorem.csv").query("size == 'paper'")
    quiet = rows.query("epsilon == 0.1")
    assert quiet.eval("guaranteed + undecided").max() == 0
    for mp, omp in quiet.pivot_table("right_so_far", "affinity", "method").to_numpy():
        assert f"| {mp:.1%} / {omp:.1%} |" in section("The bounds", PAPER / "DETAILS.md")
    assert f"ε up to {rows['epsilon'].max()}" in text
    fractions = rows.groupby(["affinity", "epsilon", "method"])[["expected_at_least", "right_so_far"]].mean()
    assert f"within {100 * fractions.diff(axis=1).abs().max(axis=None):.1f} pp" in text

    close = pd.read_csv(STUDIES / "synth-weights/synth_ccr.csv").query("affinity == 0.86 and snr_db == 6")
    faces = pd.read_csv(STUDIES / "yaleb-weights/yaleb_ccr.csv")
    close, faces = (100 * table.groupby("method")["ccr"].mean() for table in (close, faces))
    assert f"| +{close['MP refitted'] - close['mp']:.1f} ±" in text
    assert f"| −{faces['mp'] - faces['MP refitted']:.1f} ±" in text


# From a separate implementation, with ten trials: the two bounds on the picks, and on the SDP.
@pytest.mark.parametrize(
    ("affinity", "epsilon", "method", "expected"),
    [
        (0.5, 0.1, "omp", (0.965, 0.967, 0.739, 0.752)),
        (0.86, 0.1, "mp", (0.221, 0.341, 0.013, 0.122)),
        (0.5, 0.4, "mp", (0.650, 0.683, 0.044, 0.087)),
    ],
)
def test_the_prediction_matches_a_separate_implementation(affinity, epsilon, method, expected):
    rows = pd.read_csv(PAPER / "theorem.csv").groupby(["size", "affinity", "epsilon", "method"])
    rows = rows.get_group(("paper", affinity, epsilon, method))
    columns = ("expected_at_least", "expected_at_most", "sdp_at_least", "sdp_at_most")
    for column, value in zip(columns, expected, strict=True):
        assert_within_sampling_error(rows[column], value, 3**0.5 * rows[column].sem(), 5e-4)


@pytest.mark.parametrize(
    ("study", "table"),
    [("synth-weights", "synth_ccr"), ("yaleb-weights", "yaleb_ccr"), ("synth-tuned-close", "synth_m_max")],
)
def test_a_study_repeats_the_trials_of_the_main_run(study, table):
    main = pd.read_csv(PAPER / f"{table.split('_')[0]}_ccr.csv").assign(m_max=10)
    rows = pd.read_csv(STUDIES / study / f"{table}.csv")
    keys = [key for key in ("affinity", "snr_db", "subjects", "m_max", "method", "trial") if key in rows]
    both = main.merge(rows, on=keys)
    assert both["trial"].nunique() == main["trial"].nunique() and (both["ccr_x"] == both["ccr_y"]).all()


@pytest.mark.parametrize(
    ("row", "study", "cell"),
    [
        (r"0.5 \| −2", "synth", "affinity == 0.5 and snr_db == -2"),
        (r"0.86 \| 2", "synth", "affinity == 0.86 and snr_db == 2"),
        ("10", "yaleb", "subjects == 10"),
    ],
)
def test_the_advice_follows_from_the_tables(row, study, cell):
    line = re.search(rf"^\| {row} \|(.*)", (PAPER / "COMPARISONS.md").read_text(encoding="utf-8"), re.M)[1]
    mp, omp, _, damped, tsc, lsr, _, stated_auto = (100 * float(each) for each in re.findall(r"([\d.]+) ±", line))
    stated = [max(mp, omp), damped, tsc, lsr, stated_auto]
    best = {}
    for method, rows in pd.read_csv(STUDIES / f"{study}-advice/{study}_sweep.csv").query(cell).groupby("method"):
        best[method] = tuned(
            rows.assign(setting=rows.groupby("trial").cumcount()).pivot_table("ccr", "trial", "setting")
        )
    auto = pd.read_csv(STUDIES / f"{study}-advice/{study}_ccr.csv").query(f"{cell} and method == 'auto'")["ccr"].mean()
    expected = [max(best["mp"], best["omp"]), best["damped-mp"], best["tsc"], best["lsr"], auto]
    np.testing.assert_allclose(np.array(stated, float), 100 * np.array(expected), atol=0.6)


def test_the_known_subspaces_match_a_separate_implementation():
    rates = pd.read_csv(PAPER / "synth_ccr.csv").query("affinity == 0.86 and method == 'mp'").groupby("snr_db")
    for level, expected in ((-2, 0.944), (0, 0.987)):  # from 4 trials
        values = rates.get_group(level)["ccr_known_subspaces"]
        assert_within_sampling_error(values, expected, values.std() / 2, 5e-4)


def test_the_manuals_comparisons_follow_from_the_tables():
    text = section("How well auto does", ROOT / "docs/own-data.md")

    def runs(*names):
        folders = [STUDIES / f"benchmark-{name}" for name in names]
        tables = (pd.read_csv(f / "benchmark.csv").merge(pd.read_csv(f / "benchmark_times.csv")) for f in folders)
        return pd.concat(tables).fillna({"described_by": "given"})

    def scores(table):
        return table.pivot_table("ccr", "dataset", "method").dropna(axis=1)

    def assert_is_a_row(table):
        means = scores(table).mean()
        rival = means.drop("auto").idxmax()
        seconds = table.pivot_table("seconds", "dataset", "method")
        ratio = (seconds["auto"] / seconds[rival]).median()
        stated = re.search(rf"\| {means['auto']:.3f} \| {means[rival]:.3f} [^|]*\| about (\d+) times", text)
        assert stated and 0.4 < int(stated[1]) / ratio < 2.5  # Timings differ from one rebuild to the next.

    tuned_on = runs("methods", "settings", "ssc", "auto")
    hopkins, single = tuned_on[tuned_on["group"] == "Hopkins 155"], tuned_on[tuned_on["group"] != "Hopkins 155"]
    assert_is_a_row(hopkins)
    assert stats.ttest_rel(scores(hopkins)["auto"], scores(hopkins)["ssc"]).pvalue > 0.05 and "a tie" in text

    mapped = set(single.query("described_by == 'gradients'")["dataset"])
    is_mapped, is_auto = single["dataset"].isin(mapped), single["method"] == "auto"
    on_maps, on_pixels = (table[table["dataset"].isin(mapped)] for table in (runs("maps"), runs("pixels")))
    assert_is_a_row(pd.concat([single[~(is_mapped & is_auto)], on_pixels]))
    assert_is_a_row(pd.concat([single[~is_mapped | is_auto], on_maps.query("method != 'auto'")]))

    held_out = runs("held-out")
    as_read = held_out.groupby("dataset").filter(lambda rows: "gradients" not in set(rows["described_by"]))
    assert_is_a_row(as_read)
    assert f"{as_read['dataset'].nunique()} held-out sets" in text

    for table in (pd.concat([single, on_maps]), held_out):
        means = table.groupby(["dataset", "method", "described_by"])["ccr"].mean()
        best_for_each_set = means.drop("auto", level="method").groupby("dataset").max()
        assert abs(best_for_each_set.mean() - scores(table)["auto"].mean()) < 0.02  # "about as well"

    both = scores(pd.concat([single[~(is_mapped & is_auto)], on_pixels, as_read]))[["auto", "kmeans"]]
    earns = both["auto"] > both["kmeans"] + 0.05
    is_held_out = earns.index.isin(as_read["dataset"])
    assert f"on {earns[is_held_out].sum()} of the {is_held_out.sum()} held-out" in text
    assert f"on {earns[~is_held_out].sum()} of the other {(~is_held_out).sum()}" in text
    on_pixels_alone = pd.read_csv(STUDIES / "digits/digits_ccr.csv").query("method == 'auto'")["ccr"].mean()
    assert f"pixels alone it scores {on_pixels_alone:.2f}" in text


def test_links_resolve():
    assert sorted(path.stem for path in PAPER.glob("fig*.png")) == [f"fig{n:02d}" for n in range(1, 17)]
    for page in (*PAPER.glob("*.md"), ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name} links to {name}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
                assert anchor in anchors, f"{page.name} links to {name}#{anchor}"
