"""The README and the examples, run as a new user would paste them."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT

README = (ROOT / "README.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", README, re.DOTALL)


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
            printed += shell(line)
    assert list(Path("results/runs").glob("*/report.html"))
    shown = " ".join(blocks("text")).splitlines()
    assert shown
    for line in shown:  # Another processor may round a near tie the other way, which moves a figure a little.
        assert re.sub(r"[\d.]+", "0", line.strip()) in re.sub(r"[\d.]+", "0", printed)
    promised, found = (float(re.search(r"labels: CCR ([\d.]+)", text)[1]) for text in (README, printed))
    assert found == pytest.approx(promised, abs=0.02)


def test_the_readmes_python_runs_without_a_main_guard():
    Path("script.py").write_text("\n".join(blocks("python")), encoding="utf-8")
    assert shell("python script.py").count("omp") == 1


@pytest.mark.parametrize(
    ("name", "expected"),
    [("change_the_experiment", "omp"), ("cluster_your_data", "new points"), ("benchmark_your_method", "ward")],
)
def test_the_examples(name, expected):
    assert expected in shell(f'python "{ROOT}/examples/{name}.py"')
