"""Real processes, real signals, and a real Dask cluster on loopback."""

import errno
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil
import pytest
from helpers import SMALL_SYNTH, run, write_fake_faces

from ssc_cli.experiments import synth
from ssc_cli.results import manifest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
LONG = ("--trials", "300")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return result


@contextmanager
def started(module, *arguments, **options):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    with subprocess.Popen(command, text=True, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def saved_trials(folder):
    return sum(path.read_bytes().count(b"\n") for path in Path(folder).glob(".saved/*.jsonl"))


def tables(folder):
    found = {path.name: path.read_bytes() for path in Path(folder).glob("*.csv")}
    assert found
    return found


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    (folder / "c.yaml").write_text(SMALL_SYNTH)
    run("synth", "--config", folder / "c.yaml", *LONG, "--out", folder)
    return tables(folder)


@pytest.mark.parametrize("how", ["ctrl-c", "terminate", "kill", "lose a worker"])
def test_a_stopped_run_continues_to_the_same_bytes(config, undisturbed, how):
    arguments = ("synth", "--config", config, *LONG, "--jobs", 2, "--out", "o")
    with started("ssc_cli", *arguments, stderr=subprocess.PIPE) as process:
        wait_until(lambda: saved_trials("o") > 20)
        children = psutil.Process(process.pid).children(recursive=True)
        workers = [child for child in children if "spawn_main" in " ".join(child.cmdline())]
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
    assert "Reused" in run(*arguments)
    assert tables("o") == undisturbed


def test_a_second_run_on_the_same_folder_is_refused(config, undisturbed):
    arguments = ("synth", "--config", config, *LONG, "--out", "o")
    with started("ssc_cli", *arguments) as process:
        wait_until(lambda: saved_trials("o"))
        process.send_signal(signal.SIGSTOP)
        assert "Another run" in run(*arguments, "--force", code=1)
        process.send_signal(signal.SIGCONT)
        assert process.wait(120) == 0
    assert tables("o") == undisturbed


def test_a_write_that_fails_midway(config, undisturbed):
    import resource

    arguments = ("synth", "--config", config, *LONG, "--out", "o")
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (30_001, 30_001))  # noqa: E731
    with started("ssc_cli", *arguments, stderr=subprocess.PIPE, preexec_fn=limit) as process:
        errors = process.communicate(timeout=120)[1]
    assert process.returncode == 1 and "File too large" in errors and "Traceback" not in errors
    assert "Reused" in run(*arguments)
    assert tables("o") == undisturbed


def test_a_full_disk_leaves_the_old_results_whole(config, monkeypatch):
    arguments = ("synth", "--config", config, "--jobs", 1, "--out", "o")
    run(*arguments)
    before, calls = tables("o"), iter(range(100))

    def fills_up(descriptor):
        if next(calls) == 3:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fills_up)
    assert "No space left" in run(*arguments, "--seed", 1, "--overwrite", code=1)
    assert tables("o") == before and not list(Path("o").rglob("*.part"))


def test_saved_work_needs_the_same_code_and_data(monkeypatch, tmp_path):
    write_fake_faces(tmp_path / "faces")
    arguments = ("yaleb", "--data", "faces", "--subjects", 2, "--trials", 2, "--jobs", 1, "--out", "o", "--overwrite")
    assert ["Reused" in run(*arguments, *more) for more in ([], [], ["--force"])] == [False, True, False]
    next(Path("faces").rglob("*E+00.pgm")).unlink()
    assert "Reused" not in run(*arguments)
    monkeypatch.setattr(manifest, "code_fingerprint", lambda: "edited")
    assert "Reused" not in run(*arguments)


def test_a_failed_trial_is_named(config, monkeypatch):
    real = synth.trial
    monkeypatch.setattr(synth, "trial", lambda shared, cell: 1 / 0 if cell["trial"] == 2 else real(shared, cell))
    output = run("synth", "--config", config, "--jobs", 1, "--out", "o", code=1)
    assert "affinity 0.5, epsilon 0.1, trial 2 failed: ZeroDivisionError" in output
    assert saved_trials("o") == 2 and not list(Path("o").glob("*.csv"))


def test_a_dask_cluster_that_loses_a_worker_gives_the_local_tables(tmp_path):
    distributed = pytest.importorskip("distributed", reason="Dask is an optional extra")
    write_fake_faces(tmp_path / "faces")
    arguments = ("yaleb", "--data", "faces", "--subjects", 2, "--subjects", 4, "--trials", 200)
    run(*arguments, "--out", "local")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=0, **local) as cluster, ExitStack() as stack:
        flags = (
            "--host",
            "127.0.0.1",
            "--nthreads",
            1,
            "--no-nanny",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        )
        workers = [stack.enter_context(started("dask", "worker", cluster.scheduler_address, *flags)) for _ in range(2)]
        wait_until(lambda: len(cluster.scheduler.workers) == 2)
        client = stack.enter_context(
            started("ssc_cli", *arguments, "--out", "remote", "--scheduler", cluster.scheduler_address)
        )
        wait_until(lambda: saved_trials("remote") > 20)
        workers[0].kill()
        assert saved_trials("remote") < 400
        assert client.wait(120) == 0
        assert len(cluster.scheduler.workers) == 1
    assert tables("remote") == tables("local")
