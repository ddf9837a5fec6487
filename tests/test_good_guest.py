"""Importing and using the package must leave the rest of the process as it was, on any system."""

import ntpath
import tempfile
from pathlib import Path

from helpers import python

from ssc_cli.core.native import cache
from ssc_cli.report.result_folder import ResultFolder

SCRIPT = """
import gc, logging, os, signal, sys, threading, tracemalloc, warnings
import matplotlib, numba, numpy as np, pandas, sklearn.cluster, threadpoolctl
import matplotlib.figure, scipy.stats, pydantic, psutil, yaml, filelock, PIL.Image

def state():
    return {
        "environment": dict(os.environ), "errors": np.geterr(), "random": np.random.get_state()[1].tolist(),
        "gc": (gc.get_threshold(), gc.get_freeze_count()), "handlers": list(logging.root.handlers),
        "signals": [signal.getsignal(each) for each in (signal.SIGINT, signal.SIGTERM)], "path": list(sys.path),
        "numba": numba.config.CACHE_DIR, "style": dict(dict.items(matplotlib.rcParams)),
        "threads": threading.active_count(), "warnings": list(warnings.filters),
        "blas": [each["num_threads"] for each in threadpoolctl.threadpool_info()],
    }

before = state()
tracemalloc.start()
from ssc_cli import *
kept, peak = tracemalloc.get_traced_memory()
tracemalloc.stop()
after = state()
assert before == after, [key for key in before if before[key] != after[key]]
assert peak - kept < 2**23, "a large block was allocated and freed, which changes how glibc treats the heap"

generated = {}
exec("def double(x): return 2 * x", generated)
assert numba.njit(generated["double"])(4) == 8
"""


def test_an_import_changes_nothing_else_and_spares_generated_functions():
    done = python(SCRIPT)
    assert done.returncode == 0 and not done.stderr, done.stderr


def test_the_cache_is_probed_without_tempfile(monkeypatch, tmp_path):
    """On Windows, tempfile all but hangs in a folder that cannot be written."""
    monkeypatch.delattr(tempfile, "TemporaryFile")
    Path("file").touch()
    monkeypatch.setattr(cache, "_places", lambda: [tmp_path / "file", tmp_path / "folder"])
    folder = cache.cache_folder.__wrapped__()
    assert folder.parent == tmp_path / "folder" and not list(folder.iterdir())


def test_a_report_can_link_to_another_drive(monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.setattr("os.path.relpath", lambda path, start: ntpath.relpath("D:/results/a.csv", "C:/report"))
        link = ResultFolder(tmp_path, tmp_path, {}, {}).link("a b.csv")
    assert link == (tmp_path / "a b.csv").as_uri()


THREADS = """
import sys, threading, matplotlib, threadpoolctl
from ssc_cli import run_experiment

def state():
    return sys.modules["__main__"], dict(dict.items(matplotlib.rcParams)), threadpoolctl.threadpool_info()[0]

def work(jobs):
    done.append(run_experiment("lemma-check", epsilon=[0.1, 0.2], trials=9, angles=2, jobs=jobs, out=f"o{jobs}"))

before, done = state(), []
sys.setswitchinterval(1e-5)
threads = [threading.Thread(target=work, args=[jobs]) for jobs in (1, 2, 3)]
[thread.start() for thread in threads], [thread.join() for thread in threads]
assert state() == before and len(done) == 3
"""


def test_experiments_in_several_threads_leave_the_process_as_it_was():
    done = python(THREADS)
    assert done.returncode == 0, done.stderr


def test_only_an_hdf5_file_asks_for_h5py():
    Path("d.h5").write_bytes(b"\x89HDF\r\n\x1a\n" + bytes(99))
    script = "import sys; sys.modules['h5py'] = None; sys.argv[1:] = ['cluster', 'd.h5']"
    done = python(f"{script}; import ssc_cli.workflow.from_python, ssc_cli.cli; ssc_cli.cli.main()")
    assert done.returncode == 2 and "pip install h5py" in done.stderr
