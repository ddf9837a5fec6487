"""`run_experiment`: a command's work, called from Python."""

import os
import threading
import warnings
from collections.abc import Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from ssc_cli.config.loading import Changes, load_settings
from ssc_cli.config.settings import Settings
from ssc_cli.core.coding.arguments import is_count, spelling
from ssc_cli.datasets.images.download import locate_faces
from ssc_cli.errors import InputError, suggestion
from ssc_cli.experiments import benchmark, cost, digits, lemma, synth_plan, theorem, yaleb
from ssc_cli.experiments.synth_settings import SynthSettings
from ssc_cli.results.csv_files import read_as_written
from ssc_cli.results.custom import CustomColumns
from ssc_cli.running.plan import Plan
from ssc_cli.workflow.carry_out import Running, carry_out

PathLike = str | os.PathLike[str]

_EXPERIMENTS: dict[str, tuple[type[Settings], Any]] = {
    "synth": (SynthSettings, synth_plan.plan),
    "yaleb": (yaleb.YalebSettings, yaleb.plan),
    "lemma-check": (lemma.LemmaSettings, lemma.plan),
    "theorem-check": (theorem.TheoremSettings, theorem.plan),
    "cost": (cost.CostSettings, cost.plan),
    "digits": (digits.DigitsSettings, digits.plan),
    "benchmark": (benchmark.BenchmarkSettings, benchmark.plan),
}
_NO_FACES = "The Extended Yale B faces cannot ship with this project. Name your copy with data or SSC_YALEB."
# A run changes BLAS's threads, the environment and Matplotlib's style for a while. Two at once could leave them so.
_ONE_AT_A_TIME = threading.RLock()


def run_experiment(
    name: str,
    /,
    *,
    config: PathLike | None = None,
    plugin: PathLike | ModuleType | Mapping[str, Any] | None = None,
    data: PathLike | None = None,
    out: PathLike | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    overwrite: bool = False,
    plot: bool = True,
    **settings: Any,
) -> dict[str, pd.DataFrame]:
    """Run an experiment as its command does, and return its tables by file name, without `.csv`.

    It writes the same result folder, so a second call reuses the finished trials.

    Parameters
    ----------
    name : {"synth", "yaleb", "lemma-check", "theorem-check", "cost", "digits", "benchmark"}
    config, out, jobs, scheduler, force, overwrite
        The command's flags of those names.
    plugin : path, module, mapping or None
        A plug-in's file or module, or else names and methods, such as `{"mine": function}`, whose work is never reused.
    data : path or None
        The faces, for "yaleb". None looks at SSC_YALEB, and then for a downloaded copy.
    plot : bool
        False writes the tables and draws no figure, like --no-plot.
    **settings
        Any config keys, such as `affinity=0.5` or `methods=["mp", "tsc"]`. They beat the config.

    Returns
    -------
    tables : dict of pandas.DataFrame
        Such as `tables["synth_ccr"]`, with a row for each trial, and `tables["synth_summary"]`, with their means.

    Raises
    ------
    ValueError
        If the command would exit with 2, for bad input.
    RuntimeError
        If it would exit with 1, for a failed run or check. Finished work is saved.
    """
    command = spelling(name)
    if command not in _EXPERIMENTS:
        raise InputError(f"Unknown experiment '{name}'. {suggestion(command, _EXPERIMENTS)}")
    if jobs is not None and not is_count(jobs):
        raise InputError(f"jobs must be None or a whole number of at least 1, not {jobs!r}.")
    if data is not None and command != "yaleb":
        raise InputError(f"data names the faces for yaleb, and is no setting of {command}.")
    with _ONE_AT_A_TIME:
        changes = Changes(_plain(settings), "run_experiment")
        plan = _plan(command, _path("config", config), _plugin(plugin), _path("data", data), changes)
        for warning in (*plan.settings.warnings, *plan.warnings):
            warnings.warn(warning, stacklevel=2)
        running = Running(_path("out", out), jobs, scheduler, force, overwrite, plot, is_in_a_users_process=True)
        finished = carry_out(plan, running)
    for warning in finished.warnings:
        warnings.warn(warning, stacklevel=2)
    if finished.failure:
        raise finished.failure
    custom = CustomColumns.of(command, plan.run.settings)
    return {path.stem: read_as_written(path, custom) for path in finished.files if path.suffix == ".csv"}


def _plan(command: str, config: Path | None, plugin: Any, data: Path | None, changes: Changes) -> Plan:
    kind, plan = _EXPERIMENTS[command]
    settings = load_settings(kind, config, plugin, changes)
    if command == "yaleb":
        named = data or _path("SSC_YALEB", os.environ.get("SSC_YALEB") or None)
        return plan(settings, locate_faces(named, _NO_FACES))
    if command == "benchmark" and config:
        return plan(settings, config.parent)
    return plan(settings)


def _plugin(given: Any) -> Path | Mapping[str, Any] | None:
    if isinstance(given, Mapping):
        return given
    if isinstance(given, ModuleType) and getattr(given, "__file__", None):
        given = given.__file__
    return _path("plugin", given, 'a path, a module that has a file, or a mapping such as {"mine": function}')


def _path(name: str, given: Any, accepted: str = "a path") -> Path | None:
    if not isinstance(given, str | os.PathLike | None):
        raise InputError(f"{name} must be {accepted}, but it is of type {type(given).__name__}.")
    return None if given is None else Path(given).expanduser()


def _plain(value: Any) -> Any:
    """As a config file would hold it."""
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, np.ndarray | np.generic | pd.Series):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(each) for each in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value
