"""No command deletes or replaces a file that it did not write."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, run, union
from matplotlib.figure import Figure

from ssc_cli.results.ownership import is_ours

PLUGIN = "METRICS = {'size': lambda points: len(points)}\n"


def synth(config, *flags, out="o"):
    return run("synth", "--config", config, "--set", "epsilon=[]", "--jobs", 1, "--out", out, *flags)


@pytest.mark.parametrize("first", ["plugin/v1.py", "elsewhere/v1.py"])
def test_a_source_in_the_folder_for_copies_is_never_taken_for_a_copy(config, first):
    for name in {"plugin/v1.py", first, "plugin/v2.py", "other/v1.py"}:
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(PLUGIN + "# another" * ("other" in name))
    for plugin in (first, "plugin/v2.py", "other/v1.py"):
        said = synth(config, "--plugin", plugin, out=".")
    assert Path("plugin/v1.py").read_text() == Path("plugin/v2.py").read_text() == PLUGIN and "left as it is" in said


@pytest.mark.parametrize("becomes_theirs", ["never", "by an edit", "by being run", "in an earlier release"])
def test_a_copy_is_ours_to_remove_until_the_user_takes_it_over(config, becomes_theirs):
    for name in ("v1.py", "v2.py"):
        Path(name).write_text(f"{PLUGIN}# {name}")
    synth(config, "--plugin", "v1.py")
    if becomes_theirs == "by an edit":
        Path("o/plugin/v1.py").write_text("edited")
        assert "left as it is" in synth(config, "--plugin", "v1.py") and Path("o/plugin/v1.py").read_text() == "edited"
    elif becomes_theirs == "by being run":
        synth(config, "--plugin", "o/plugin/v1.py")
    elif becomes_theirs == "in an earlier release":
        manifest = json.loads(Path("o/manifest.json").read_text())
        del manifest["runs"]["synth"]["checksums"]
        Path("o/manifest.json").write_text(json.dumps(manifest))
    synth(config, "--plugin", "v2.py")
    assert Path("o/plugin/v1.py").exists() == (becomes_theirs != "never") and Path("o/plugin/v2.py").exists()


def test_every_command_spares_the_users_files_under_its_own_names(config):
    np.save("d.npy", union()[0])
    commands = [
        ("synth", "--config", config, "--jobs", 1, "--overwrite", "--out", "o"),
        ("cluster", "d.npy", "-k", 3, "--method", "tsc", "--overwrite", "--out", "o"),
        ("plot", "o", "--format", "svg"),
        ("report", "o", "--format", "html"),
        ("synth", "--config", config, "--jobs", 1, "--overwrite", "--set", "snr_db=[]", "--out", "o"),
    ]
    for command in commands[:-1]:
        run(*command)
    names = [path.name for path in Path("o").glob("[!.]*") if path.name != "manifest.json"]
    for start in ("as they were written", "without a manifest"):
        for name in names:
            Path("o", name).write_text(f"my {name}")
        for command in commands:
            assert "Warning" in run(*command), start
        contents = {path.read_bytes() for path in Path("o").glob("[!.]*")}
        assert all(f"my {name}".encode() in contents for name in names)
        assert all(Path("o", name).read_text() == f"my {name}" for name in names if name[-4:] not in (".csv", ".npz"))
        Path("o/manifest.json").unlink()


@pytest.mark.parametrize("suffix", ["png", "pdf", "svg"])
@pytest.mark.drawn
def test_our_figures_are_told_from_other_matplotlib_figures(suffix):
    run("plot", ROOT / "tests/released/first", "--figure", 12, "--format", suffix, "--out", "o")
    assert is_ours(Path("o"), f"fig12.{suffix}", {})
    Figure().savefig(f"o/fig12.{suffix}")
    assert not is_ours(Path("o"), f"fig12.{suffix}", {})


def test_the_committed_report_is_known_for_ours():
    pages = ["REPORT.md", "DETAILS.md", "FIGURES.md", "COMPARISONS.md", "claims.csv", "where.png"]
    assert all(is_ours(ROOT / "results/paper", name, {}) for name in pages)


def test_a_name_that_only_changes_case_is_one_file_on_some_systems(config):
    Path("mine.py").write_text(PLUGIN)
    synth(config, "--plugin", "mine.py")
    Path("o/SIZE_by_noise.png").symlink_to("size_by_noise.png")  # As macOS and Windows see it.
    Path("mine.py").write_text(PLUGIN.replace("size", "SIZE"))
    assert "left as it is" not in synth(config, "--plugin", "mine.py", "--overwrite")
    assert Path("o/size_by_noise.png").exists()


def test_a_released_benchmark_that_another_processor_rounded_is_run_again_and_loses_nothing():
    shutil.copytree(ROOT / "tests/released/fifth", "o")
    manifest = json.loads(Path("o/manifest.json").read_text())
    manifest["runs"]["benchmark"]["data_fingerprint"] = "sha256:rounded otherwise"
    Path("o/manifest.json").write_text(json.dumps(manifest))
    before = Path("o/benchmark.csv").read_bytes()
    run("benchmark", "--config", "o/benchmark.settings.yaml", "--jobs", 1, "--out", "o")
    assert Path("o/benchmark.kept1.csv").read_bytes() == before
