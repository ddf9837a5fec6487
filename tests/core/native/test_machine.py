"""The compiled core's dealings with the machine's threads and memory."""

import os
import signal
import threading
from pathlib import Path

import pytest
from helpers import ROOT, python, union
from packaging.requirements import Requirement
from threadpoolctl import threadpool_limits

from ssc_cli import self_represent
from ssc_cli.core.native import blas, memory, threads

GIB = 2**30


OVERLAPPING_CALLS = """
from concurrent.futures import ThreadPoolExecutor
import numpy as np
from threadpoolctl import threadpool_info, threadpool_limits
from ssc_cli import self_represent

def limits():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}

points = np.random.default_rng(0).standard_normal((2400, 30))
before = limits()
with ThreadPoolExecutor(3) as pool:
    for _ in range(12):
        first, _, again = pool.map(self_represent, (points[:900], points, points[:900]))
        assert limits() == before, "the limit was not restored"
        assert (first != again).nnz == 0
    with threadpool_limits(1):
        assert limits() <= {1}, "the user's own limit does not work"
"""


def test_calls_from_several_threads_leave_the_blas_limit():
    """In a new process, where the main thread has not already taken the right to set limits."""
    done = python(OVERLAPPING_CALLS, OMP_NUM_THREADS="2", OPENBLAS_NUM_THREADS="2")
    assert done.returncode == 0, done.stderr


def test_all_cores_are_used_where_no_blas_is_seen(monkeypatch):
    monkeypatch.setattr(blas, "_libraries", lambda: blas.ThreadpoolController().select(user_api="none"))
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


@pytest.mark.parametrize(
    ("system", "processor", "is_capped"),
    [("darwin", "x86_64", True), ("darwin", "arm64", False), ("linux", "x86_64", False)],
)
def test_an_intel_mac_is_pinned_to_a_numba_that_has_a_wheel(system, processor, is_capped):
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if line.startswith("numba==")]
    machine = {"sys_platform": system, "platform_machine": processor}
    (pin,) = (each for each in pins if each.marker is None or each.marker.evaluate(machine))
    assert ("0.62.1" in pin.specifier) == is_capped
