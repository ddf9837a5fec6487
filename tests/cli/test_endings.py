"""What the commands say, and that none is a dead end."""

import json
import os
import re
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import answer_of, run, union
from scipy import stats

from ssc_cli.cli import app

COMMANDS = [each.name or each.callback.__name__.replace("_", "-") for each in app.registered_commands]


def synth(config, *more, code=0):
    return run("synth", "--config", config, "--jobs", 1, *more, code=code)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_opens_with_an_example_of_real_flags(command):
    text = re.sub(r"\x1b\[[\d;]*m", "", run(command, "--help"))
    example = next(line for line in text.splitlines() if line.strip() and "Usage" not in line)
    assert example.strip().startswith(f"Example: ssc-repro {command}")
    assert all(text.count(flag) > 1 for flag in re.findall(r"--[\w-]+", example))
    assert all("--help" in line for line in text.splitlines() if "<bool>" in line)
    assert text.index("--out") < text.index("--quiet") < text.index("--json")


def test_noise_flags_and_set(config):
    config.write_text(config.read_text() + "ccr_epsilon: 0.5\nmethod_settings: {omp: {tau: 0.1}}")
    changes = ["--set", "noise=gaussian", "--set", "method_settings.omp.m_max=2", "--set", "m-max-sweep=[2, 3]"]
    synth(config, "--snr", -2, "--snr", 5, "--epsilon", 0.3, *changes, "--out", "o")
    saved = yaml.safe_load(Path("o/synth.settings.yaml").read_text())
    assert (saved["epsilon"], saved["noise"], saved["m_max_sweep"]) == ([0.3], "gaussian", [2, 3])
    assert (saved["method_settings"]["omp"]["m_max"], saved["method_settings"]["omp"]["tau"]) == (2, 0.1)
    assert set(pd.read_csv("o/synth_ccr.csv")["snr_db"]) == {-2, 5}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--set", "noise"], "write KEY=VALUE"),
        (["--set", "nois=ball"], "--set: 'nois' is not a key for synth. Did you mean 'noise'?"),
        (["--set", "affinity=0,5"], "Write 0.5 for a decimal"),
        (["--set", "affinity=[0.5"], "not valid YAML"),
        (["--set", "trials.more=1"], "has no keys in it"),
        (["--set", "seed=1", "--set", "seed=2"], "twice"),
        (["--set", "snr_db=1", "--snr", 2], "--snr and --set both give"),
        (["--epsilon", -1], "--epsilon:"),
    ],
)
def test_bad_changes(flags, message):
    assert message in run("synth", *flags, code=2) and not Path("results").exists()


def test_quiet_and_json(config):
    assert synth(config, "--quiet") == ""
    ending = json.loads(synth(config, "--json"))
    assert ending["answer"] in synth(config) and ending["error"] is None
    assert sorted(ending["files"]) == sorted(path.name for path in Path(ending["out"]).glob("[!.]*"))
    np.save("d.npy", np.random.default_rng(0).normal(size=(60, 20)))
    assert run("cluster", "d.npy", "-k", 3, "--quiet").startswith("Warning: ")


def test_bare_plot_and_report_take_the_latest_run(config):
    assert "run an experiment first" in run("plot", code=2)
    experiment = json.loads(synth(config, "--json"))["out"]
    X, y = union()
    np.savez("d.npz", images=X.reshape(-1, 5, 6), labels=y)
    own = Path(json.loads(run("cluster", "d.npz", "-k", 3, "--json"))["out"])
    Path("d.npz").unlink()
    assert f"latest run, {own}" in run("plot", "--out", "again")
    assert Path("again/clusters.png").read_bytes() == (own / "clusters.png").read_bytes()
    assert experiment in run("report")
    drawn = json.loads(run("plot", experiment, "--figure", "claims", "--figure", "SDP", "--format", "svg", "--json"))
    assert drawn["files"] == ["claims.svg", "sdp.svg"]
    assert "It has them for: fig07" in run("plot", experiment, "--figure", "nothing", code=2)
    (own / "panels.npz").unlink()
    assert "only the graph" in run("plot", own)


def test_a_baseline_is_not_taken_for_a_misspelling():
    assert "benchmark FILE --method kmeans" in run("cluster", "d.npy", "--method", "K-means", code=2)


def test_the_conclusion_is_a_paired_t_interval():
    rates = np.random.default_rng(0).uniform(0.8, 0.84, (2, 8)) + np.array([[0], [0.05]])
    table = pd.DataFrame({"method": np.repeat(["mp", "omp"], 8), "trial": [*range(8)] * 2, "ccr": rates.ravel()})
    low, high = 100 * np.array(stats.ttest_rel(rates[1], rates[0]).confidence_interval())
    size = f"{(low + high) / 2:.1f} ± {(high - low) / 2:.1f} percentage points"
    assert f"{size} more than MP" in answer_of(digits_ccr=table)
    level = table.assign(affinity=0.1, ccr=[*rates[0], *rates[0, ::-1]])
    close = level.assign(ccr=level["ccr"] + 0.002 * (level["method"] == "omp"))
    assert "That difference could be chance." in answer_of(digits_ccr=close)
    sentence = answer_of(synth_ccr=pd.concat([level, table.assign(affinity=0.9)]))
    assert f"OMP is best in 1 of the 2 cases, by {size} over MP at ρ = 0.9. No method is clearly ahead in" in sentence


@pytest.mark.skipif(sys.platform == "win32", reason="It needs a pseudo-terminal.")
def test_in_a_narrow_terminal_no_name_is_broken(config):
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "ssc_cli", "synth", "--config", config, "--jobs", "1", "--out", "o"]
    environment = os.environ | {"COLUMNS": "40", "TERM": "xterm"}
    subprocess.run(command, stdout=terminal, stderr=subprocess.DEVNULL, env=environment, check=True, timeout=200)
    os.set_blocking(screen, False)
    shown = re.sub(r"\x1b\[[\d;?]*\w", "", os.read(screen, 2**16).decode())
    os.close(screen)
    os.close(terminal)
    assert max(map(len, shown.splitlines())) <= 40
    assert {path.name for path in Path("o").glob("[!.]*")} <= set(shown.split())


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data


def test_the_html_report_stands_alone_and_users_text_stays_text(config):
    name = "<script>x</script> [a](https://b)"
    synth(config, "--set", f"study='{name}'", "--out", "o")
    run("report", "o", "--format", "html")
    page = Page("o/report.html")
    images = [attributes for tag, attributes in page.tags if tag == "img"]
    assert all(image["src"].startswith("data:image/png;base64,iVBOR") for image in images)
    assert len(images) == len(list(Path("o").glob("*.png"))) and name in images[-1]["alt"]
    outward, *contents, to_the_rule = [attributes["href"] for _, attributes in page.tags if "href" in attributes]
    assert to_the_rule == "#the-rule" and to_the_rule in contents
    assert outward.startswith("https://arxiv.org") and "script" not in dict(page.tags)
    assert contents == [f"#{attributes['id']}" for tag, attributes in page.tags if tag == "h2"]
    assert (
        contents[:2] == ["#the-terms", "#verdicts"]
        and "#smaller-findings" in contents
        and contents[-1] == "#more-figures"
    )
    assert page.text.index("of the paper's 13 claims") < page.text.index("The terms")
