"""Each page is fed a small made-up table whose answer is known, and its sentence must follow."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, described, run

from ssc_cli.core.arrays import unit_rows
from ssc_cli.report.pages import guarantees
from ssc_cli.report.pages.answer import answer
from ssc_cli.report.pages.findings import findings
from ssc_cli.report.pages.verdicts import verdict_table
from ssc_cli.report.result_folder import ResultFolder
from ssc_cli.report.studies import Studies, elsewhere
from ssc_cli.results.axes import PAPERS_SIZE
from ssc_cli.results.statistics import blind_angle


def trials(**axes):
    axes |= {"method": ["mp", "omp"], "trial": range(20)}
    rows = pd.MultiIndex.from_product(axes.values(), names=list(axes)).to_frame(index=False)
    wobble = 1e-4 * np.random.default_rng(0).standard_normal(len(rows))
    return rows.assign(affinity_requested=rows["affinity"]), rows["method"] == "mp", wobble


def folder(tables, construction="equiangular", picks=10):
    settings = PAPERS_SIZE | {
        "construction": construction,
        "method_settings": {name: {"m_max": picks} for name in ("mp", "omp")},
    }
    return ResultFolder(Path(), Path(), described(settings, **tables), {"synth": {"settings": settings}})


def test_the_opening_names_the_runs_own_construction_picks_and_winner():
    rows, is_mp, wobble = trials(affinity=[0.86], snr_db=[0, 6])
    rates = rows.assign(ccr=0.7 + wobble + is_mp * np.where(rows["snr_db"] == 0, 0.03, -0.12))
    results = folder({"synth_ccr": rates}, "intersecting", 4)
    *opening, table = answer(results, Studies(results))
    assert "as the paper says" not in "".join(opening)  # MP leads at one level.
    assert table.splitlines()[::2] == [
        "| data | with 4 iterations each |",
        "| Close intersecting subspaces (ρ = 0.86) | OMP by 12.0 pp at 6 dB; MP by 3.0 pp at 0 dB |",
    ]


def test_other_models_are_read_at_the_telling_noise_and_each_method_at_its_own_best():
    rows, is_mp, wobble = trials(subspace_dim=[5, 10], affinity=[0.5], snr_db=[0, 9], m_max=[3, 10])
    at_0_db = np.where(is_mp, np.where(rows["m_max"] == 10, 0.85, 0.6), np.where(rows["m_max"] == 10, 0.8, 0.87))
    rates = rows.assign(
        **PAPERS_SIZE | {"subspace_dim": rows["subspace_dim"]}, ccr=np.where(rows["snr_db"], 1, at_0_db) + wobble
    )
    leads = elsewhere.advantages({"synth-sizes-d": folder({"synth_m_max": rates})}, {})
    assert list(elsewhere.section(leads))[-1] == (
        "- **Well-separated subspaces, at 2 sizes.** With 10 iterations, MP is ahead at 2. When tuned, OMP is ahead at "
        "2."
    )
    assert "| d = 5, 0 dB | +5.0 ± 0.0 | −2.0 ± 0.0 | 10\\* and 3 |" in list(elsewhere.details(leads))[-1]


@pytest.mark.parametrize(("d", "is_explained"), [(20, True), (3, False)])
def test_a_failure_names_its_method_and_the_blind_angle_explains_it_only_if_it_is_near(d, is_explained):
    rows, is_mp, wobble = trials(affinity=[0.5], epsilon=[0.4, 0.7], m=[2, 3])
    angles = 64 + wobble + (rows["epsilon"] == 0.7) * np.where(is_mp | (rows["m"] == 2), 2, -2)
    results = folder({"synth_iterations": rows.assign(aod_deg=angles, r_perp=1, p_correct=0.4, subspace_dim=d)})
    limits = verdict_table(results.judgements, {})["limits"][3]
    assert limits == "It fails for OMP alone, in 1 case, at iteration 3, where ρ is 0.5 and ε is 0.7."
    assert ("cannot raise the AoD" in "".join(findings(results, Studies(results)))) == is_explained


def test_the_blind_angle_is_that_of_a_random_direction():
    directions = unit_rows(np.random.default_rng(0).normal(size=(4000, 100)))
    angles = np.degrees(np.arccos(np.linalg.norm(directions[:, :20], axis=1)))
    assert blind_angle(100, 20) == pytest.approx(angles.mean(), abs=0.5)


def test_a_share_outside_its_band_is_reported():
    rows, is_mp, wobble = trials(size=["s"], affinity=[0.5], epsilon=[0.1])
    fractions = dict.fromkeys(("guaranteed", "undecided", "certified", "guaranteed_margin", "violations_margin"), 0)
    bounds = {"expected_at_least": 0.8, "expected_at_most": 0.9, "sdp_at_least": 0.3, "sdp_at_most": 0.4}
    table = rows.assign(
        **fractions, **bounds, picks=9, correct=0.9, sdp=0.35 + wobble, right_so_far=wobble + np.where(is_mp, 0.82, 0.7)
    )
    text = guarantees.section(folder({"theorem": table}), "")[1]
    assert "within 10.0 pp" in text and "in 1 of 2 settings: s, ρ = 0.5, ε = 0.1, omp." in text


def test_an_old_folders_bound_does_not_pass_for_the_prediction():
    shutil.copytree(ROOT / "tests/released/fourth", "old")
    run("report", "old")
    page = Path("old/REPORT.md").read_text("utf-8") + Path("old/DETAILS.md").read_text("utf-8")
    assert "the older lower bound" in page and "bound, at least" not in page and "comes within" not in page


def test_a_claim_that_was_run_in_part_does_not_read_as_half_failed(config):
    run("synth", "--config", config, "--trials", 12, "--out", "o", "--set", "snr_db=[]", "--set", "ambient_dim=100")
    said = run("report", "o", "--json")
    page = Path("o/REPORT.md").read_text("utf-8")
    (row,) = [line for line in page.splitlines() if line.startswith("| 2 |")]
    assert "| supported where run |" in row and "Not run: That gap at ρ ≤ 0.5" in row
    assert "This run tests" in page and "in the part that was run" in page
    assert '"2": "partly supported"' in said  # as released
