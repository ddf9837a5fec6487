"""Real processes, real signals, and a real Dask cluster on loopback."""

import errno
import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import matplotlib
import psutil
import pytest
from helpers import ROOT, SMALL_SYNTH, run, tables_in, write_fake_faces

from ssc_cli.config.loading import load_settings
from ssc_cli.experiments import synth, synth_plan
from ssc_cli.experiments.synth_settings import SynthSettings
from ssc_cli.running.runner import affordable_parallelism

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
LONG = ("--trials", "100", "--no-plot")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return result


@contextmanager
def started(module, *arguments, **options):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    # A shell starts `make test &` with Ctrl-C ignored, and children would inherit that.
    options.setdefault("preexec_fn", lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    with subprocess.Popen(command, text=True, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def saved_trials(folder):
    return sum(path.read_bytes().count(b"\n") for path in Path(folder).glob(".saved/*.jsonl"))


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    (folder / "c.yaml").write_text(SMALL_SYNTH)
    run("synth", "--config", folder / "c.yaml", *LONG, "--jobs", 1, "--out", folder)
    return tables_in(folder)


@pytest.mark.parametrize("how", ["ctrl-c", "terminate", "kill", "lose a worker"])
def test_a_stopped_run_continues_to_the_same_bytes(config, undisturbed, how):
    arguments = ("synth", "--config", config, *LONG, "--out", "o")
    with started("ssc_cli", *arguments, "--jobs", 2, stderr=subprocess.PIPE) as process:
        wait_until(lambda: saved_trials("o") > 20)
        children = psutil.Process(process.pid).children(recursive=True)
        workers = [child for child in children if "resource_tracker" not in " ".join(child.cmdline())]
        assert len(workers) == 2
        if how == "ctrl-c":
            os.killpg(process.pid, signal.SIGINT)
        elif how == "lose a worker":
            workers[0].kill()
        else:
            getattr(process, how)()
        errors = process.communicate(timeout=120)[1]
        wait_until(lambda: not any(map(is_alive, children)))
    assert process.returncode != 0 and "Traceback" not in errors
    assert not list(Path("o").glob("*.csv"))
    assert "Reused" in run(*arguments, "--jobs", 1)
    assert tables_in("o") == undisturbed


def test_a_worker_that_dies_as_it_starts_ends_the_run():
    write_fake_faces(Path("faces"), each=60)  # More data than a pipe holds.

    def workers():
        with suppress(psutil.Error):
            return [each for each in psutil.Process(process.pid).children() if "popen_loky" in " ".join(each.cmdline())]

    arguments = ("yaleb", "--data", "faces", "--subjects", 2, "--jobs", 2)
    with started("ssc_cli", *arguments, stderr=subprocess.PIPE) as process:
        wait_until(workers)[0].kill()
        errors = process.communicate(timeout=120)[1]
    assert process.returncode == 1 and "A worker died" in errors and "Traceback" not in errors


def test_a_second_run_on_the_same_folder_is_refused(config, undisturbed):
    arguments = ("synth", "--config", config, *LONG, "--jobs", 1, "--out", "o")
    with started("ssc_cli", *arguments) as process:
        wait_until(lambda: saved_trials("o"))
        process.send_signal(signal.SIGSTOP)
        assert "Another run" in run(*arguments, "--force", code=1)
        process.send_signal(signal.SIGCONT)
        assert process.wait(120) == 0
    assert tables_in("o") == undisturbed


def test_a_write_that_fails_midway(config, undisturbed):
    import resource

    arguments = ("synth", "--config", config, *LONG, "--out", "o")
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (30_001, 30_001))  # noqa: E731
    with started("ssc_cli", *arguments, stderr=subprocess.PIPE, preexec_fn=limit) as process:
        errors = process.communicate(timeout=120)[1]
    assert process.returncode == 1 and "File too large" in errors and "Traceback" not in errors
    assert "Reused" in run(*arguments, "--jobs", 1)
    assert tables_in("o") == undisturbed


def test_a_full_disk_leaves_the_old_results_whole(config, monkeypatch):
    arguments = ("synth", "--config", config, "--jobs", 1, "--out", "o")
    run(*arguments)
    before, calls = tables_in("o"), iter(range(100))

    def fills_up(descriptor):
        if next(calls) == 3:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fills_up)
    said = run(*arguments, "--seed", 1, "--overwrite", code=1)
    assert f"Error: o{os.sep}" in said and "No space left on device. Free some space" in said
    assert tables_in("o") == before and not list(Path("o").rglob("*.part"))


def test_saved_work_needs_the_same_code_and_data(monkeypatch, tmp_path):
    write_fake_faces(tmp_path / "faces")
    arguments = ("yaleb", "--data", "faces", "--subjects", 2, "--trials", 2, "--jobs", 1, "--out", "o", "--overwrite")
    assert ["Reused" in run(*arguments, *more) for more in ([], [], ["--force"])] == [False, True, False]
    next(Path("faces").rglob("*E+00.pgm")).unlink()
    assert "Reused" not in run(*arguments)
    monkeypatch.setattr("ssc_cli.running.plan.code_fingerprint", lambda: "edited")
    assert "Reused" not in run(*arguments)


def test_a_failed_trial_is_named(config, monkeypatch):
    real = synth.draw_data
    monkeypatch.setattr(synth, "draw_data", lambda shared, cell: 1 / 0 if cell["trial"] == 2 else real(shared, cell))
    output = run("synth", "--config", config, "--jobs", 1, "--out", "o", code=1)
    assert "affinity 0.5, epsilon 0.1, trial 2 failed: ZeroDivisionError" in output
    assert saved_trials("o") == 2 * len(["mp", "omp"]) and not list(Path("o").glob("*.csv"))


@contextmanager
def dask(*arguments, without_package=False):
    """A scheduler or a worker on loopback."""
    hide = "import sys; sys.modules['ssc_cli'] = None; " * without_package
    Path(name := f"launch{without_package}.py").write_text(f"{hide}from dask.__main__ import main; main()")
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    with started(name.removesuffix(".py"), *arguments, *local, stderr=subprocess.DEVNULL) as process:
        yield process


@contextmanager
def scheduler(**options):
    pytest.importorskip("distributed", reason="Dask is an optional extra")
    with dask("scheduler", "--port", 0, "--scheduler-file", "s.json", **options) as process:
        wait_until(lambda: Path("s.json").exists() and Path("s.json").read_text().endswith("}"))
        yield process, json.loads(Path("s.json").read_text())["address"]


def worker(address, **options):
    return dask("worker", address, "--nthreads", 1, "--no-nanny", **options)


def test_a_dask_run_outlasts_late_and_lost_workers_and_names_a_lost_scheduler(tmp_path):
    write_fake_faces(tmp_path / "faces")
    arguments = ("yaleb", "--data", "faces", "--subjects", 2, "--subjects", 4, "--trials", 300, "--no-plot")
    with scheduler(without_package=True) as (head, address), ExitStack() as stack:
        command = ("ssc_cli", *arguments, "--out", "remote", "--scheduler", address)
        client = stack.enter_context(started(*command, stderr=subprocess.PIPE))
        assert "has no workers" in client.stderr.readline()
        first = stack.enter_context(worker(address))
        wait_until(lambda: saved_trials("remote") > 20)
        first.kill()
        saved = saved_trials("remote")
        stack.enter_context(worker(address))
        wait_until(lambda: saved_trials("remote") > saved + 100)
        head.kill()
        errors = client.communicate(timeout=120)[1]
    assert client.returncode == 1 and f"{address} was lost" in errors and "Traceback" not in errors
    assert "Reused" in run(*arguments, "--jobs", 1, "--out", "remote")
    run(*arguments, "--jobs", 1, "--out", "local")
    assert tables_in("remote") == tables_in("local")


def test_a_dask_worker_without_the_package_is_named(config):
    with (
        scheduler(without_package=True) as (_, address),
        worker(address, without_package=True),
        started("ssc_cli", "synth", "--config", config, "--scheduler", address, stderr=subprocess.PIPE) as client,
    ):
        errors = client.communicate(timeout=120)[1]
    assert client.returncode == 1 and "Dask worker at" in errors and "lacks ssc-repro" in errors


def test_a_file_that_cannot_be_replaced_leaves_the_folder_as_it_was(config):
    arguments = ("synth", "--config", config, "--jobs", 1, "--out", "o")
    run(*arguments)
    Path("o/synth_iterations.csv").unlink()
    Path("o/fig12.png").unlink()
    Path("o/fig12.png").mkdir()
    before = {path: path.read_bytes() for path in Path("o").iterdir() if path.is_file()}
    assert "fig12.png cannot be replaced" in run(*arguments, "--seed", 1, "--overwrite", code=1)
    assert {path: path.read_bytes() for path in Path("o").iterdir() if path.is_file()} == before


def test_a_filesystem_without_locks(monkeypatch, caplog):
    def refuse(*arguments):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", refuse)
    run("plot", ROOT / "tests/released/first", "--figure", 12, "--out", "o")
    assert "has no locks" in caplog.text and Path("o/fig12.png").exists()


@pytest.mark.drawn
def test_figures_ignore_a_users_style_and_never_cost_the_tables(config, monkeypatch):
    run("plot", ROOT / "tests/released/first", "--figure", 12, "--out", "plain")
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "red", "savefig.bbox": "tight"}):
        run("plot", ROOT / "tests/released/first", "--figure", 12, "--out", "styled")
    assert Path("plain/fig12.png").read_bytes() == Path("styled/fig12.png").read_bytes()
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *arguments, **options: 1 / 0)
    assert "could not be drawn" in run("synth", "--config", config, "--jobs", 1, "--out", "o", code=1)
    assert "synth_ccr.csv" in tables_in("o")


def test_jobs_are_capped_on_windows(config, monkeypatch):
    plan = synth_plan.plan(load_settings(SynthSettings, config))
    monkeypatch.setattr("ssc_cli.running.runner.sys", SimpleNamespace(platform="win32"))
    assert affordable_parallelism(plan, 100).processes == 60


def test_a_tls_scheduler_without_certificates_is_refused_in_words(config):
    pytest.importorskip("distributed", reason="Dask is an optional extra")
    with socket.create_server(("127.0.0.1", 0)) as own:
        address = f"tls://127.0.0.1:{own.getsockname()[1]}"
        assert "certificates" in run("synth", "--config", config, "--scheduler", address, code=2)


# `os.fork` copies the locks that other threads hold, so the command must never call it.
UNFORKED = """
import os, sys
from ssc_cli.cli import main
os.register_at_fork(before=lambda: open("forked", "w").close())
main()
"""


def test_several_jobs_end_on_a_terminal_whose_output_is_paused(config):
    import termios

    screen, terminal = os.openpty()
    Path("unforked.py").write_text(UNFORKED)
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"} | {"TERM": "xterm"}
    arguments = ("synth", "--config", config, "--trials", 20, "--jobs", 3, "--no-plot", "--out", "o")

    def shown():
        with suppress(BlockingIOError):
            return os.read(screen, 2**16)

    os.set_blocking(screen, False)
    with started("unforked", *arguments, stdout=terminal, stderr=terminal, env=environment) as process:
        wait_until(shown)  # The progress bar has started.
        termios.tcflow(terminal, termios.TCOOFF)  # Ctrl-S
        time.sleep(1)
        termios.tcflow(terminal, termios.TCOON)  # Ctrl-Q
        wait_until(lambda: not shown() and process.poll() is not None)
    os.close(screen)
    os.close(terminal)
    assert process.returncode == 0 and "synth_ccr.csv" in tables_in("o") and not Path("forked").exists()


def test_a_closed_pipe_does_not_cost_the_results():
    Path("d.csv").write_text("\n".join(f"{i % 2},{1 - i % 2},{i / 999}" for i in range(20)))
    with started(
        "ssc_cli", "cluster", "d.csv", "-k", 2, "--method", "tsc", "--out", "o", stdout=subprocess.PIPE
    ) as process:
        process.stdout.close()
        assert process.wait(120) == 0
    assert "labels.csv" in tables_in("o")


def test_a_run_grows_on_dask_with_a_pursuit_from_a_file_beside_the_plugin(config):
    Path("lab").mkdir()
    Path("lab/mine.py").write_text("from beside import first\nMETHODS = {'first': first}")
    Path("lab/beside.py").write_text("def first(y, others):\n    yield 0, (others @ y) ** 3")
    arguments = ("synth", "--config", config, "--plugin", "lab/mine.py", "--trials", 4)
    run("synth", "--config", config, "--jobs", 1, "--out", "remote")
    with scheduler() as (_, address), worker(address):
        assert "Reused 18 of 36" in run(*arguments, "--scheduler", address, "--out", "remote")
    run(*arguments, "--jobs", 1, "--out", "local")
    assert tables_in("remote") == tables_in("local")
