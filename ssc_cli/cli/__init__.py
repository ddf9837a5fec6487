"""The `ssc-repro` command. Its modules import numerical libraries only inside a command, to keep --help quick."""

import atexit
import gc
import signal
import sys
from typing import Annotated

import typer

from ssc_cli import __version__
from ssc_cli.cli import benchmark, cluster, experiments, plot, report, synth, yaleb
from ssc_cli.cli.terminal import guarded

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    synth.synth,
    yaleb.yaleb,
    experiments.lemma_check,
    experiments.theorem_check,
    experiments.cost,
    experiments.digits,
    benchmark.benchmark,
    plot.plot,
    report.report,
    cluster.cluster,
):
    app.command()(guarded(_command))


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"ssc-repro {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Reproduce Wu et al., "Provable Noisy Sparse Subspace Clustering using Greedy Neighbor Selection",
    judge its claims, and cluster your own data.

    Start with: `ssc-repro synth --affinity 0.5`
    """


def main() -> None:
    gc.set_threshold(50_000)  # Importing and drawing make many objects and little garbage, so search for it less often.
    atexit.register(gc.freeze)  # Spares the exit a search of all the libraries' objects for garbage.
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Stop as tidily as for Ctrl-C.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # Not every terminal has Greek letters.
    app(prog_name="ssc-repro")
