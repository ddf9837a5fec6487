"""The result folder that `plot` and `report` take when none is named."""

from collections.abc import Collection
from pathlib import Path

from ssc_cli.cli.terminal import say
from ssc_cli.datasets.folders import MANIFEST
from ssc_cli.errors import InputError
from ssc_cli.results.manifest import RUNS, read_runs

_PAPER = Path("results", "paper")


def default_folder(commands: Collection[str] | None = None) -> Path:
    """results/paper, or else the latest run of any of these commands. It says which."""
    if _PAPER.is_dir():
        say(f"Taking {_PAPER}, the paper's full run. Name another folder to take that.")
        return _PAPER
    manifests = [*RUNS.glob(f"*/{MANIFEST}"), *RUNS.parent.glob(f"*/{MANIFEST}")]
    for manifest in sorted(manifests, key=lambda path: path.stat().st_mtime, reverse=True):
        runs = read_runs(manifest.parent)
        if commands is None:
            say(f"Taking the latest run, {manifest.parent}.")
            return manifest.parent
        if not set(runs).isdisjoint(commands):
            say(f"Taking the latest run of the paper's experiments, {manifest.parent}.")
            return manifest.parent
    raise InputError(
        f"{RUNS} holds no run to take. Name a result folder, or run an experiment first, such as `ssc-repro synth`."
    )
