"""A plug-in runs as it was written, and its folder holds what ran, and nothing stale."""

import ctypes
import gc
import os
from pathlib import Path
from types import ModuleType, SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import run, synth_and_warnings, tables_in, union

from ssc_cli import run_experiment
from ssc_cli.plugins.helpers import helpers_of
from ssc_cli.running import dask_cluster, local

SMALL = {"ambient_dim": 20, "subspace_dim": 4, "points_per_subspace": 10, "affinity": 0.5, "epsilon": [], "snr_db": 6}
NEAREST = """
import os
import numpy as np
def nearest(X, q=5):
    near = np.abs(X @ X.T) * (1 - np.eye(len(X)))
    return near * (near >= np.sort(near)[:, [-q]])
METHODS = {"mine": nearest}
"""
ROUNDS = """
import numpy as np
def mine(y, others, p=3):
    picks, code = [], np.zeros(len(others))
    while True:
        scores = np.abs(others @ (y - code @ others))
        scores[picks] = -1
        picks += np.argsort(-scores)[:p].tolist()
        code[picks] = np.linalg.lstsq(others[picks].T, y)[0]
        yield picks[-p:], code
METHODS = {"mine": mine}
"""


def synth(source=None, sweep=None, **changes):
    if source:
        Path("mine.py").write_text(source)
    settings = SMALL | {"plugin": "mine.py", "methods": "mine", "trials": 2, "jobs": 1, "out": "o"}
    settings |= {"method_settings": {"mine": {"sweep": sweep}}} if sweep else {}
    return synth_and_warnings(**settings | changes)


@pytest.mark.parametrize("jobs", [1, 2])
def test_only_code_that_ran_in_its_own_folder_is_copied(jobs, tmp_path_factory):
    for name in ("guarded", "for_types", "in_main", "lazy"):
        Path(f"{name}.py").write_text("SECRET = 1")
    private = tmp_path_factory.mktemp("private") / "linked.py"
    private.write_text("SECRET = 1")
    Path("linked.py").symlink_to(private)
    _, warned = synth(
        f"{NEAREST}import typing, linked\nif typing.TYPE_CHECKING:\n    import for_types\n"
        "def main():\n    import in_main\ndef mine(X):\n    import lazy\n    return nearest(X)\n"
        "METHODS = {'mine': mine}\nif __name__ == '__main__':\n    import guarded\n    main()",
        jobs=jobs,
    )
    assert sorted(path.name for path in Path("o/plugin").iterdir()) == ["lazy.py", "mine.py"]
    assert "linked.py, which is a link" in warned and "in_main.py" in warned and "guarded" not in warned


def test_the_size_limit_covers_helpers():
    Path("big.py").write_bytes(b"#" * 2**22)
    with pytest.raises(ValueError, match=r"big\.py.*limit of 4 MiB"):
        synth(f"{NEAREST}import big")


def test_a_helper_is_found_by_its_exact_name(monkeypatch):
    Path("lab").mkdir()
    Path("lab/__init__.py").write_text("from .gomp import GOMP")
    Path("lab/gomp.py").write_text("GOMP = 1")
    for check in ("is_file", "exists"):  # As on macOS and Windows.
        real = getattr(Path, check)
        monkeypatch.setattr(Path, check, lambda path, real=real, **_: real(path.with_name(path.name.lower())))
    found = helpers_of(Path("mine.py").resolve(), "from lab import GOMP")
    assert [helper.name for helper in found] == ["lab", "lab.gomp"]


@pytest.mark.parametrize("edited", ["a", "b", "c"])
@pytest.mark.parametrize("reader", ["method", "model"])
def test_an_edit_to_the_file_of_any_swept_value_is_noticed(reader, edited):
    source = NEAREST + (
        "read = lambda name: int(open(name).read())\n"
        "MODELS = {'m': lambda points, labels, name='a': (points[:, read(name):], labels)}\n"
    )
    options = {"model": "m", "model_sweep": {"name": list("abc")}}
    if reader == "method":
        source += "METHODS = {'mine': lambda X, name='a': nearest(X, read(name))}"
        options = {"sweep": {"name": list("bc")}}
    for name, value in zip("abc", "259", strict=True):
        Path(name).write_text(value)
    synth(source, **options)
    Path(edited).write_text("3")
    assert "computed again" in synth(**options)[1]
    synth(out="fresh", **options)
    assert tables_in("o") == tables_in("fresh")


@pytest.mark.parametrize("method", ["mine", "damped-mp"])
@pytest.mark.parametrize("change", ["order", "m_max_sweep"])
def test_the_same_sweep_written_otherwise_reuses_its_work_and_gives_a_fresh_runs_bytes(method, change, config):
    Path("mine.py").write_text(ROUNDS + "MODELS = {'m': lambda points, labels, a, b: (points[:, a + b :], labels)}")
    other = "p: [1, 2]" if method == "mine" else "step: [0.5, 1]"
    flags = ["synth", "--config", config, "--plugin", "mine.py", "--method", method, "--jobs", 1, "--set", "model=m"]

    def sweep(lists, axes, *more):
        return run(
            *flags, "--set", f"method_settings.{method}.sweep={{{lists}}}", "--set", f"model_sweep={axes}", *more
        )

    sweep(f"{other}, m_max: [2, 4]", "{a: [0], b: [1]}", "--out", "o")
    again = [f"m_max: [2, 4], {other}", "{b: [1], a: [0]}"]
    if change == "m_max_sweep":
        again = [f"{other}, m_max: [2, 4]", "{a: [0], b: [1]}", "--set", "m_max_sweep=[2, 4]"]
    said = sweep(*again, "--out", "o")
    sweep(*again, "--out", "fresh")
    assert "Reused" in said and "has changed" not in said and tables_in("o") == tables_in("fresh")


def test_a_plugin_keeps_its_working_folder_to_itself():
    Path("src").mkdir()
    Path("src/q").write_text("3")
    moving = "os.chdir('src')\nMETHODS = {'mine': lambda X: nearest(X, int(open('q').read()))}"
    before = Path.cwd()
    tables, _ = synth(NEAREST + moving)
    assert Path.cwd() == before and Path("o/synth_ccr.csv").exists() and (tables["synth_ccr"]["neighbours"] == 3).all()


@pytest.mark.parametrize(
    ("key", "values"), [("affine", [False, True, "both"]), ("tau", [0, 0.5, "auto"]), ("m_max", [2, 3, "all"])]
)
def test_a_function_gets_whatever_it_names_and_the_points_as_they_are(key, values):
    mine = f"lambda X, {key}=None: nearest(X, X.shape[1] - 19 + {[None, *values]}.index({key}))"
    tables, _ = synth(f"{NEAREST}METHODS = {{'mine': {mine}}}", sweep={key: values})
    assert tables["synth_sweep"]["neighbours"].tolist() == [2, 3, 4] * 2
    assert synth(out="shared", **{key: values[1]})[0]["synth_ccr"]["neighbours"].tolist() == [3, 3]


@pytest.mark.parametrize("command", ["synth", "benchmark"])
def test_a_setting_that_the_cap_empties_is_named_and_has_no_score(command):
    Path("mine.py").write_text(ROUNDS)
    np.savez("d.npz", **dict(zip("Xy", union(each=12), strict=True)))
    data = SMALL if command == "synth" else {"datasets": "d.npz"}
    sweep = {"mine": {"sweep": {"p": [2, 11]}}}
    with pytest.warns(UserWarning) as caught:
        tables = run_experiment(command, plugin="mine.py", method_settings=sweep, trials=2, jobs=1, **data)
    assert any("mine (at p = 11) selects more" in str(each.message) for each in caught)
    rows = tables[f"{command}_sweep"]
    assert rows["ccr"].isna().equals(rows["p"] == 11)


def test_a_pursuit_that_yields_its_whole_support_is_warned_of():
    assert "yields rows again" not in synth(ROUNDS, m_max=12)[1]
    assert "yields rows again" in synth(ROUNDS.replace("picks[-p:]", "picks"), m_max=12)[1]


def test_a_key_that_changes_nothing_is_named():
    source = NEAREST + (
        "METHODS = {'mine': lambda X, keep=5, **options: nearest(X, keep)}\n"
        "MODELS = {'m': lambda points, labels, **options: (points, labels)}"
    )
    _, warned = synth(source, sweep={"keep": [2, 3], "other": [1, 2]}, model="m", model_sweep={"idle": [1, 2]})
    assert "'other' changed nothing" in warned and "'idle' changed nothing" in warned and "'keep'" not in warned
    _, warned = synth(out="p", method_settings={"mine": {"arguments": {"kep": 2}}})
    assert "'kep'" in warned and "Did you mean 'keep'?" in warned


@pytest.mark.parametrize(
    ("source", "sweep", "setting"),
    [
        (NEAREST, {"q": [4, 7777]}, "q = 7777"),
        (NEAREST + "METRICS = {'m': lambda coefficients: 1 / (coefficients.nnz - 60)}", {"q": [4, 2]}, "q = 2"),
        (
            ROUNDS.replace("        yield", "        assert len(picks) < 15\n        yield"),
            {"m_max": [3, 18]},
            "m_max = 18",
        ),
    ],
)
def test_a_failure_names_its_method_and_its_setting(source, sweep, setting):
    with pytest.raises(RuntimeError, match=f"mine at {setting}"):
        synth(source, sweep)


@pytest.mark.parametrize(
    ("kept", "draw"),
    [
        ("import numba\njitter = numba.njit(lambda: np.random.random())", "jitter()"),
        ("import numba, random\njitter = numba.njit(lambda: random.random())", "jitter()"),
        ("rng = np.random.default_rng(0)", "rng.spawn(1)[0].random()"),
        ("seeds = np.random.SeedSequence(0)", "np.random.default_rng(seeds.spawn(1)[0]).random()"),
    ],
)
def test_other_random_numbers_follow_the_seed_too(kept, draw):
    synth(f"{NEAREST}{kept}\nMETHODS = {{'mine': lambda X: nearest(X + {draw})}}", trials=1)
    _, warned = synth(trials=3)
    synth(trials=3, out="fresh")
    assert tables_in("o") == tables_in("fresh") and not warned


def test_a_plugin_in_a_worker_may_start_processes():
    starting = """
import multiprocessing
def mine(X):
    for context in (multiprocessing, multiprocessing.get_context("spawn")):
        child = context.Process(target=os.getpid)
        child.start(), child.join()
        assert child.exitcode == 0
    return nearest(X)
METHODS = {"mine": mine}
"""
    assert len(synth(NEAREST + starting, trials=1, jobs=2)[0]["synth_ccr"]) == 1


@pytest.mark.parametrize("fails", [False, True])
def test_quiet_holds_back_what_a_plugin_prints_unless_it_fails(config, fails, capfd):
    noisy = (
        f"    print('out'), print('err', file=sys.stderr), os.write(2, b'below')\n    assert not {fails}\n    near = np"
    )
    Path("mine.py").write_text("import sys\nprint('loading')" + NEAREST.replace("    near = np", noisy))
    said = run(
        "synth",
        "--config",
        config,
        "--plugin",
        "mine.py",
        "--jobs",
        1,
        "--set",
        "epsilon=[]",
        "--set",
        "m_max=null",
        "--quiet",
        code=int(fails),
    )
    assert said.startswith("out\nerr\nbelow") if fails else said == ""
    assert capfd.readouterr() == ("", "")


def test_a_clusterer_in_a_benchmark_is_told_who_had_unit_rows():
    np.savez("d.npz", **dict(zip("Xy", union(), strict=True)))
    Path("mine.py").write_text("from sklearn.cluster import KMeans\nMETHODS = {'mine': KMeans()}")
    flags = ("benchmark", "d.npz", "--plugin", "mine.py", "--method", "omp", "--jobs", 1)
    assert "to mine as they were read, and to omp scaled" in run(*flags)
    assert "as they were read" not in run(*flags, "--set", "normalize=false")


def test_a_module_stands_for_its_file():
    Path("other.py").write_text(NEAREST)
    module = ModuleType("other")
    module.__file__ = "other.py"
    synth(plugin=module)
    assert Path("o/plugin/other.py").exists()


@pytest.mark.parametrize(
    ("command", "options", "message"),
    [
        ("synth", {"plugin": abs}, "plugin must be a path, a module that has a file, or a mapping"),
        ("synth", {"plugin": ModuleType("made")}, "plugin must be"),
        ("synth", {"config": {"trials": 1}}, "config must be a path"),
        ("benchmark", {"datasets": [np.eye(3)]}, "path of a labelled file"),
        ("benchmark", {"datasets": {"mine": (np.eye(3), [0, 1, 1])}}, "path of a labelled file"),
        ("benchmark", {"datasets": pd.DataFrame(np.eye(3))}, "path of a labelled file"),
        ("synth", {"plugin": {"m": lambda X, at=ctypes.pointer(ctypes.c_int()): X}, "jobs": 2}, "sent to workers"),  # noqa: B008
        (
            "synth",
            {"m_max_sweep": range(1, 9000), "method_settings": {"mp": {"sweep": {"tau": range(9000)}}}},
            "80,991,000 combinations",
        ),
    ],
)
def test_what_cannot_be_used_is_refused_in_words(command, options, message):
    with pytest.raises(ValueError, match=message):
        run_experiment(command, **options)


def test_windows_workers_start_deaf_to_ctrl_c(monkeypatch):
    calls = []
    monkeypatch.setattr(local, "sys", SimpleNamespace(platform="win32"))
    kernel = SimpleNamespace(SetConsoleCtrlHandler=lambda handler, ignore: calls.append(ignore))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    with local._ctrl_c_blocked(starts_workers=True):
        assert calls == [True]
    assert calls == [True, False]


def test_a_dask_worker_keeps_to_one_thread(monkeypatch):
    monkeypatch.setenv("MKL_NUM_THREADS", "7")
    monkeypatch.setattr(dask_cluster, "share_memory", lambda workers: None)
    monkeypatch.setattr(dask_cluster.pickle, "loads", lambda parcel: SimpleNamespace(attempt=lambda task: gc.collect()))
    with dask_cluster._for_good:
        dask_cluster.attempt_remotely("run", dask_cluster.code_fingerprint(), b"", b"")
        assert os.environ["MKL_NUM_THREADS"] == "1"
