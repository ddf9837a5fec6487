"""The README and the examples, run as a new user would paste them."""

import doctest
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT, run

import ssc_cli

README = (ROOT / "README.md").read_text(encoding="utf-8")


def blocks(language, page=README):
    return re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)


def shell(command, **options):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path}
    done = subprocess.run(command, shell=True, env=environment, capture_output=True, text=True, timeout=280, **options)
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout


def test_the_readmes_commands_run_and_print_what_it_promises():
    printed = ""
    for line in "".join(blocks("sh")).splitlines():
        if line.startswith("make "):  # One of them is running now, and the other takes minutes.
            shell(line.replace("make ", "make --dry-run "), cwd=ROOT)
        elif not line.startswith(("python3 -m venv", "pip install")):  # This very environment was made so.
            printed += shell(line.replace("ssc-repro synth", "ssc-repro synth --trials 3"))
    assert list(Path("results/runs").glob("*/fig12.png"))
    shown = " ".join(blocks("text")).splitlines()
    assert shown
    for line in shown:  # Another processor may round a near tie the other way, which moves a figure a little.
        assert re.sub(r"[\d.]+", "0", line.strip()) in re.sub(r"[\d.]+", "0", printed)
    promised, found = (float(re.search(r"labels: CCR ([\d.]+)", text)[1]) for text in (README, printed))
    assert found == pytest.approx(promised, abs=0.02)


def test_the_tutorial_runs_and_its_numbers_are_those_of_its_runs():
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    Path("five.yaml").write_text(blocks("yaml", page)[0])
    first, report, second = (line.split()[1:] for line in blocks("sh", page))
    run(*first, "--trials", 2)  # The committed tables hold all its trials.
    run(*report)
    assert Path("results/runs/first/report.html").exists()
    run(*second, "--snr", -1)
    stated = map(float, re.findall(r"by (?:only )?(\d\.\d)", page))
    for path, figure in zip((ROOT / "results/paper", Path("results/runs/five")), stated, strict=True):
        rates = pd.read_csv(path / "synth_ccr.csv").query("affinity == 0.5").pivot_table("ccr", "snr_db", "method")
        assert 100 * (rates.mp - rates.omp)[-1] == pytest.approx(figure, abs=0.1)


def test_the_readmes_pursuit_is_mp(config):
    Path("mine.py").write_text(blocks("python")[0], encoding="utf-8")
    run("synth", "--config", config, "--plugin", "mine.py", "--out", "o")
    rates = pd.read_csv("o/synth_ccr.csv").pivot_table("ccr", ["snr_db", "trial"], "method")
    assert rates["mine"].equals(rates["mp"])


@pytest.mark.parametrize(
    "name", ["SparseSubspaceClustering", "inner_product_bounds", "make_subspaces", "self_represent"]
)
def test_a_public_docstring_names_each_parameter_and_its_example_is_true(name):
    public = getattr(ssc_cli, name)
    assert all(re.search(rf"^ *{each} : ", public.__doc__, re.M) for each in inspect.signature(public).parameters)
    example = doctest.DocTestParser().get_doctest(public.__doc__, {name: public}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


@pytest.mark.parametrize(
    ("name", "expected"),
    [("change_the_experiment", "omp"), ("cluster_your_data", "new points"), ("benchmark_your_method", "ward")],
)
def test_the_examples(name, expected):
    assert expected in shell(f'python "{ROOT}/examples/{name}.py"')
