import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from typer.testing import CliRunner

from ssc_cli import run_experiment
from ssc_cli.cli import app
from ssc_cli.core.synthetic import draw_noise, sample_subspaces, subspace_bases
from ssc_cli.report.conclusions import conclusion
from ssc_cli.results.schemas import SCHEMAS
from ssc_cli.results.scores import Scores
from ssc_cli.results.upgrade import describe

ROOT = Path(__file__).parent.parent
SMALL_SYNTH = """\
ambient_dim: 20
subspace_dim: 4
points_per_subspace: 20
m_max: 4
affinity: 0.5
epsilon: [0.1]
snr_db: [3, 10]
trials: 3
"""


class _IfInstalled:
    """The newest Python has no h5py yet, so a test skips when it first uses it."""

    def __getattr__(self, name):
        if name.startswith("_") or name == "pytestmark":
            raise AttributeError(name)
        return getattr(pytest.importorskip("h5py"), name)


h5py = _IfInstalled()


def union(affinity=0.3, epsilon=0.1, ambient=30, dimension=4, count=3, each=25, seed=0):
    """(noisy points, labels)"""
    rng = np.random.default_rng(seed)
    sample = sample_subspaces(rng, subspace_bases(rng, "equiangular", affinity, ambient, dimension, count), each)
    return sample.clean + draw_noise(rng, "ball", epsilon, sample.clean.shape), sample.labels


def outlines(count=90, side=24):
    """Rings, squares and crosses, each at its own place and size: the same edges, but seldom the same pixels."""
    rng = np.random.default_rng(0)
    y = np.arange(count) % 3
    shifts = rng.uniform(-0.2, 0.2, (2, count, 1, 1))
    down, across = np.abs(np.mgrid[-1 : 1 : side * 1j, -1 : 1 : side * 1j][:, None] - shifts)
    sizes = rng.uniform(0.4, 0.6, (count, 1, 1))
    kinds = [np.hypot(down, across) - sizes, np.maximum(down, across) - sizes, down - across]
    distances = np.choose(y[:, None, None], kinds)
    return 250 * np.exp(-((distances / 0.08) ** 2)) + rng.uniform(0, 5, (count, side, side)), y


def run(*arguments, code=0):
    """Run a command in this process, and return what it printed. An uncaught exception fails the test."""
    result = CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.output


def synth_and_warnings(**settings):
    """The tables, and the warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tables = run_experiment("synth", **settings)
    return tables, "\n".join(str(each.message) for each in caught)


def tables_in(folder):
    found = {path.name: path.read_bytes() for path in Path(folder).glob("*.csv")}
    assert found
    return found


def python(script, **environment):
    """Run a script in a new process."""
    command = [sys.executable, "-c", script]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, timeout=240)


def real_data(variable):
    if not os.environ.get(variable):
        pytest.skip(f"{variable} does not name this data, which cannot ship with the project")
    return Path(os.environ[variable])


def write_fake_faces(folder, subjects=(1, 2, 3, 5), each=12):
    """A CroppedYale folder of random patterns, with its usual clutter. Returns the good images."""
    rng, images = np.random.default_rng(0), []
    for subject in subjects:
        home = folder / f"yaleB{subject:02d}"
        home.mkdir(parents=True)
        patterns = rng.random((2, 24, 16)) ** 4
        for index in range(each):
            images.append((np.tensordot(rng.random(2), patterns, 1) * 127).astype(np.uint8))
            Image.fromarray(images[-1]).save(home / f"{home.name}_P00A+{index:03d}E+00.pgm")
        Image.new("L", (40, 30)).save(home / f"{home.name}_P00_Ambient.pgm")
        (home / f"{home.name}_P00.info").write_text("a list of files")
        (home / "WS_FTP.LOG").write_text("a log")
    Image.new("L", (16, 24)).save(home / f"{home.name}_P00A-035E+40.pgm.bad", "PPM")
    return np.array(images)


def described(settings=None, **frames):
    """Made-up rows as the tables of a run with these settings."""
    return {name: describe(name, rows, settings or {}) for name, rows in frames.items()}


def answer_of(settings=None, **frames):
    """The closing sentences of such a run."""
    tables = described(settings, **frames)
    return conclusion(tables, Scores.of(tables, SCHEMAS[next(iter(frames))].command, settings or {}))
