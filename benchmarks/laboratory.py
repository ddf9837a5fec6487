"""What a user's own pursuit and a growing run cost, as ratios within one run: python benchmarks/laboratory.py

With --beside CHECKOUT, it also times three whole commands beside that version's.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from ssc_cli import make_subspaces
from ssc_cli.config.loading import load_settings
from ssc_cli.experiments import synth_plan
from ssc_cli.experiments.synth_settings import SynthSettings
from ssc_cli.plugins.functions import Function
from ssc_cli.plugins.plugin import Plugin
from ssc_cli.results.journal import Journal
from ssc_cli.running.runner import Parallelism, run_plan

REPEATS = 5
ROOT = Path(__file__).resolve().parent.parent
COMMANDS = {
    "A run of 18 small trials": "synth --plugin your_models.py --set model=outliers "
    "--set model_sweep.share=[0,0.3,0.6] --affinity 0.5 --snr 3 --trials 6 --set points_per_subspace=40",
    "synth --affinity 0.5": "synth --affinity 0.5",
    "yaleb": "yaleb",
}


def mp(y: np.ndarray, others: np.ndarray) -> Iterator[tuple[np.intp, np.ndarray]]:
    code = np.zeros(len(others))
    while True:
        residual = y - code @ others
        pick = np.argmax(np.abs(others @ residual))
        code[pick] += residual @ others[pick] / (others[pick] @ others[pick])
        yield pick, code


METHODS = {"mine": mp}


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def ratio(first: Callable[[], object], second: Callable[[], object]) -> float:
    return statistics.median(seconds(first) / seconds(second) for _ in range(REPEATS))


def own_pursuit(count: int) -> None:
    X = make_subspaces(count, noise=0.4, random_state=0)[0]
    method = Function(Plugin.read(Path(__file__)), "mine", {}, 0).as_method(None, None, None)

    def own_loop() -> None:
        for i, y in enumerate(X):
            list(islice(mp(y, np.delete(X, i, axis=0)), 10))

    def coding() -> None:
        method.code(X, keep_residuals=True)

    def sweep() -> None:
        method.code_each(X, [2, 4, 6, 8, 10])

    print(f"N = {count}: a pursuit takes {ratio(coding, own_loop):.2f} times its own loop, ", end="")
    print(f"and a sweep of five values {ratio(sweep, own_loop):.2f} times.")


def growth(folder: Path) -> None:
    """The computing alone: reading the checkpoint, the trials and the tables, but no drawing."""
    (folder / ".saved").mkdir()
    journal = Journal(folder, "synth")

    def run(trials: int, **more: object) -> None:
        plan = synth_plan.plan(load_settings(SynthSettings, None, None, None, trials=trials, **more))
        run_plan(plan, journal, journal.load({key for keys in plan.keyed_jobs for key in keys}), Parallelism(1))

    run(1)  # Loads the kernels.
    journal.path.unlink()
    first = seconds(lambda: run(30))
    print(f"A tenth more trials takes {seconds(lambda: run(33)) / first:.2f} of the first run's time.")

    def sweep(**lists: list[float]) -> float:
        settings = {"damped-mp": {"sweep": lists}}
        return seconds(lambda: run(5, methods="damped-mp", method_settings=settings, epsilon=[]))

    sweep(step=[0.3])
    first = sweep(step=[0.4, 0.5, 0.6, 0.7])
    print(
        f"A fifth value of a sweep takes {sweep(step=[0.4, 0.5, 0.6, 0.7, 0.8]) / first:.2f} of the first four's time."
    )


def beside(checkout: Path, folder: Path) -> None:
    """Whole commands, in interleaved pairs, with the default --jobs."""

    def command(source: Path, flags: str) -> Callable[[], object]:
        line = [sys.executable, "-m", "ssc_cli", *flags.split(), "--force", "--quiet", "--out", source.name]
        return lambda: subprocess.run(line, cwd=folder, env=os.environ | {"PYTHONPATH": str(source)}, check=True)

    shutil.copy(ROOT / "examples" / "your_models.py", folder)
    for name, flags in COMMANDS.items():
        if flags == "yaleb" and not os.environ.get("SSC_YALEB"):
            print("SSC_YALEB is not set, so yaleb is not timed.")
            continue
        speedup = ratio(command(checkout.resolve(), flags), command(ROOT, flags))
        print(f"{name} is {speedup:.2f} times as fast as in {checkout}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        with threadpool_limits(1):
            own_pursuit(450)
            own_pursuit(1800)
        growth(Path(scratch))
        if options.beside:
            beside(options.beside, Path(scratch))
