"""The compiled core's dealings with the machine: its cache, threads and memory."""

import os
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from helpers import ROOT, union
from threadpoolctl import threadpool_info, threadpool_limits

from ssc_cli import self_represent
from ssc_cli.core import compiled, memory, threads

GIB = 2**30
USE_A_KERNEL = """
import numpy as np
from ssc_cli.core import kmeans
assert len(set(kmeans.kmeans(np.eye(2), 2, np.random.default_rng(0), "random"))) == 2
print(sum(kmeans._reassign.stats.cache_misses.values()))
"""


def test_one_process_compiles_and_says_so_and_the_others_load(tmp_path):
    """The install's own folder cannot be written to, so the user's cache takes the kernels."""
    shutil.copytree(ROOT / "ssc_cli", "ssc_cli", ignore=shutil.ignore_patterns("__pycache__"))
    Path("ssc_cli/core/__pycache__").write_text("a file in the way stops even the superuser")
    environment = os.environ | {"NUMBA_CACHE_DIR": "", "HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": ""}

    def use(_):
        command = [sys.executable, "-c", USE_A_KERNEL]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)

    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(use, range(2)))
    assert sorted((run.stdout.strip(), "Compiling" in run.stderr) for run in runs) == [("0", False), ("1", True)]
    assert sys.platform == "win32" or list(Path("home").rglob("ssc-repro/kernels-*/*/*.nbc"))


def test_an_edit_to_any_kernel_starts_a_new_cache(monkeypatch, tmp_path):
    shutil.copytree(ROOT / "ssc_cli/core", "core", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(compiled, "__file__", str(tmp_path / "core/compiled.py"))
    before = compiled.cache_folder.__wrapped__()
    with Path("core/vectors.py").open("a") as file:
        file.write("# edited")
    assert compiled.cache_folder.__wrapped__() != before


def test_calls_from_several_threads_leave_the_blas_limit():
    Y, _ = union(each=200)
    with threadpool_limits(3), ThreadPoolExecutor(4) as pool:
        before = threadpool_info()
        results = list(pool.map(self_represent, [Y] * 60))
        assert threadpool_info() == before
    assert all((each != results[0]).nnz == 0 for each in results)


def test_all_cores_are_used_where_no_blas_is_seen(monkeypatch):
    monkeypatch.setattr(threads, "_blas", lambda: threads.ThreadpoolController().select(user_api="none"))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(5), raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    together = threading.Barrier(5, timeout=60)
    assert sorted(threads.map_blocks(lambda _: together.wait(), range(5))) == [0, 1, 2, 3, 4]
    with threads.confine_to_one_thread():
        assert threads.thread_count() == 1
    assert threads.thread_count() == 5


@pytest.mark.parametrize("failure", [KeyboardInterrupt, MemoryError])
def test_a_failure_stops_the_other_threads_blocks(failure):
    together = threading.Barrier(2, timeout=60)

    def work(block):
        together.wait()
        if block == 0:
            raise failure
        while True:
            threads.stop_if_abandoned()

    with threadpool_limits(2), pytest.raises(failure):
        threads.map_blocks(work, range(50))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_has_threads_of_its_own():
    Y, _ = union(each=100)
    expected = self_represent(Y)
    if not (child := os.fork()):
        signal.alarm(60)
        os._exit((self_represent(Y) != expected).nnz > 0)
    assert os.waitpid(child, 0)[1] == 0


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/", {"memory.max": GIB, "memory.stat": f"file {GIB}\nanon {GIB // 4}"}),
        (
            "0::/slurm/job_7/step_0",
            {
                "slurm/job_7/step_0/memory.max": "max",
                "slurm/job_7/memory.max": GIB,
                "slurm/job_7/memory.stat": f"anon {GIB // 4}",
            },
        ),
        (
            "5:cpu:/\n4:memory:/docker/1f",
            {"memory/memory.limit_in_bytes": GIB, "memory/memory.stat": f"total_rss {GIB // 4}"},
        ),
    ],
)
def test_the_gram_budget_follows_the_groups_free_memory(monkeypatch, tmp_path, membership, files):
    for name, content in (files | {"membership": membership}).items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(f"{content}\n")
    monkeypatch.setattr(memory, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    assert (memory.memory_limit(), memory.free_memory()) == (GIB, 3 * GIB // 4)
    assert memory.gram_fits(10_000) and not memory.gram_fits(10_100)
    monkeypatch.setattr(memory, "_sharers", 4)
    assert memory.gram_fits(5000) and not memory.gram_fits(5100)
