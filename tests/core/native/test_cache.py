"""Compiling and the kernels' cache. Each test starts new processes, since a process compiles only once."""

import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import numpy as np
import pytest
from helpers import ROOT, python, union

from ssc_cli import SparseSubspaceClustering, self_represent

USE_A_KERNEL = """
from ssc_cli import self_represent
assert self_represent([[1, 0], [1, 0.1], [0, 1]], "tsc", 1).indices.tolist() == [1, 0, 1]
"""
COUNT_COMPILING = f"""
from numba.core import event
with event.install_recorder("numba:compile") as recorder:
    exec({USE_A_KERNEL!r})
print("compiled" if recorder.buffer else "loaded")
"""


def use_a_kernel(prelude="", **environment):
    done = python(prelude + COUNT_COMPILING, **{"NUMBA_CACHE_DIR": str(Path("kept").resolve())} | environment)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("filled")
    assert use_a_kernel(NUMBA_CACHE_DIR=str(folder)) == "compiled"
    return folder


@pytest.fixture
def warm(filled):
    shutil.copytree(filled, "kept")


@pytest.fixture
def unwritable_install():
    """A copy of the package in the current folder, which new processes then import."""
    shutil.copytree(ROOT / "ssc_cli", "ssc_cli", ignore=shutil.ignore_patterns("__pycache__"))
    Path("ssc_cli/core/__pycache__").write_text("a file in the way stops even the superuser")


def test_one_process_compiles_and_says_so_and_the_others_load(tmp_path, unwritable_install):
    def use(_):
        return python(COUNT_COMPILING, NUMBA_CACHE_DIR="", HOME=str(tmp_path / "home"), XDG_CACHE_HOME="")

    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(use, range(2)))
    outcomes = sorted((run.stdout.strip(), "Compiling" in run.stderr) for run in runs)
    assert outcomes == [("compiled", True), ("loaded", False)]
    assert sys.platform == "win32" or list(Path("home").rglob("ssc-repro/kernels-*/*/*.nbc"))


@pytest.mark.parametrize("edited", ["native/vectors.py", "coding/pursuit/table_one.py", "clustering/kmeans.py"])
def test_an_edit_to_any_kernel_starts_a_new_cache(monkeypatch, tmp_path, edited):
    from ssc_cli.core.native import cache

    shutil.copytree(ROOT / "ssc_cli/core", "core", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(cache, "_CORE", tmp_path / "core")
    before = cache.cache_folder.__wrapped__()
    with Path("core", edited).open("a") as file:
        file.write("# edited")
    assert cache.cache_folder.__wrapped__() != before


def test_the_cache_is_named_after_numbas_version(filled):
    (folder,) = filled.iterdir()
    assert numba.__version__ in folder.name


@pytest.mark.parametrize(("suffix", "size"), [("nbi", 0), ("nbc", 100)])
def test_a_damaged_cache_is_made_again(warm, suffix, size):
    for path in Path("kept").rglob(f"*.{suffix}"):
        os.truncate(path, size)
    assert [use_a_kernel(), use_a_kernel()] == ["compiled", "loaded"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_cache_that_cannot_be_saved_leaves_no_index():
    quota = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))"  # The index fits; code does not.
    assert use_a_kernel(quota) == "compiled"
    assert not list(Path("kept").rglob("*.nb[ic]"))


NO_LOCKS = """
import errno, fcntl, os, time
def refuse(*arguments):
    raise OSError(errno.ENOLCK, "No locks available")
fcntl.flock = refuse
time.sleep = lambda seconds: os._exit(3)
"""
NO_LOCK_WANTED = "import fcntl, os; import filelock; fcntl.flock = lambda *arguments: os._exit(3)"


@pytest.mark.skipif(sys.platform == "win32", reason="needs flock")
def test_no_wait_without_locks_and_no_lock_for_a_hit():
    assert [use_a_kernel(NO_LOCKS), use_a_kernel(NO_LOCK_WANTED)] == ["compiled", "loaded"]


NO_HOME = """
import os, pwd
os.environ.pop("HOME", None)
def unknown(uid):
    raise KeyError(uid)
pwd.getpwuid = unknown
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs pwd")
def test_a_user_without_a_home_or_any_place_for_the_cache(unwritable_install):
    assert use_a_kernel(NO_HOME, NUMBA_CACHE_DIR="", XDG_CACHE_HOME="") == "compiled"
    assert [path.name for path in Path().iterdir()] == ["ssc_cli"]
    shutil.copytree(ROOT / "configs", "configs")
    done = python(NO_HOME + "from ssc_cli.cli import app; app(['yaleb'])", XDG_CACHE_HOME="", SSC_YALEB="")
    assert done.returncode == 2 and "--download" in done.stderr


WITHOUT_PRIVATE_NAMES = """
from numba.core import caching, cpu
import ssc_cli.core.native.numba_private as private
private.cpu = None
del caching.Cache.save_overload, caching._Cache.save_overload
"""


def test_a_numba_without_its_private_names_only_costs_time(warm):
    assert use_a_kernel(WITHOUT_PRIVATE_NAMES) == "compiled"


UNCOMPILED = """
import numpy as np
from ssc_cli import SparseSubspaceClustering, self_represent
Y = np.load("points.npy")
found = {method: self_represent(Y, method).toarray() for method in ("mp", "omp", "tsc", "l1")}
found["products"] = self_represent(Y, "omp", 20).toarray()
found["labels"] = SparseSubspaceClustering(3, "omp", 4, random_state=0).fit_predict(Y)
np.savez("found.npz", **found)
"""


def test_the_kernels_run_uncompiled_and_agree():
    Y, _ = union(each=35)
    np.save("points.npy", Y)
    done = python(UNCOMPILED, NUMBA_DISABLE_JIT="1", PYTHONWARNINGS="error::RuntimeWarning")
    assert done.returncode == 0, done.stderr
    found = np.load("found.npz")
    for method in ("mp", "omp", "tsc", "l1"):
        np.testing.assert_allclose(found[method], self_represent(Y, method).toarray(), atol=1e-8)
    np.testing.assert_allclose(found["products"], self_represent(Y, "omp", 20).toarray(), atol=1e-8)
    assert found["labels"].tolist() == SparseSubspaceClustering(3, "omp", 4, random_state=0).fit_predict(Y).tolist()
