"""The `ssc-repro` command. Its modules import numerical libraries only inside a command, to keep --help quick."""

import atexit
import gc
import inspect
import logging
import signal
import sys
from typing import Annotated

import typer

from ssc_cli import __version__
from ssc_cli.cli import benchmark, cluster, experiments, plot, report, synth, yaleb
from ssc_cli.cli.ending import Command, with_ending
from ssc_cli.cli.parsing import Group, WatchfulCommand

app = typer.Typer(
    cls=Group,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["-h", "--help"]},
)
_EXAMPLES: dict[Command, str] = {
    synth.synth: "synth --affinity 0.5 --snr 0 --snr 6 --trials 20",
    yaleb.yaleb: "yaleb --data CroppedYale --subjects 3 --trials 20",
    experiments.lemma_check: "lemma-check --set epsilon=0.3",
    experiments.theorem_check: "theorem-check --trials 2",
    experiments.cost: "cost --trials 5",
    experiments.digits: "digits --method tsc --method kmeans",
    benchmark.benchmark: "benchmark sklearn:digits --method tsc --method auto",
    plot.plot: "plot --figure 12 --format pdf",
    report.report: "report --format html",
    cluster.cluster: "cluster measurements.csv --clusters 4",
}
for _command, _example in _EXAMPLES.items():
    _about = inspect.getdoc(_command) or ""
    _help = f"Example: `ssc-repro {_example}`\n\n{_about}"
    app.command(cls=WatchfulCommand, help=_help, short_help=_about.splitlines()[0])(with_ending(_command))


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"ssc-repro {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Example: `ssc-repro synth --affinity 0.5`

    Reproduce Wu et al., "Provable Noisy Sparse Subspace Clustering using Greedy Neighbor Selection",
    judge its claims, and cluster your own data.
    """


def main() -> None:
    gc.set_threshold(50_000)  # Importing and drawing make many objects and little garbage, so search for it less often.
    atexit.register(gc.freeze)  # Spares the exit a search of all the libraries' objects for garbage.
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Stop as tidily as for Ctrl-C.
    logging.getLogger("fontTools").setLevel(logging.ERROR)  # It frets about the dates in Matplotlib's own fonts.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # Not every terminal has Greek letters.
    app(prog_name="ssc-repro")
