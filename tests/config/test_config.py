import codecs
import re
from dataclasses import fields

import pytest
from helpers import ROOT, run

from ssc_cli.cli.options import CODER_NAMES
from ssc_cli.config.loading import load_settings
from ssc_cli.core.coding.methods import CODERS, Method
from ssc_cli.core.coding.options import MethodOptions
from ssc_cli.experiments import benchmark, cost, digits, lemma, theorem, yaleb
from ssc_cli.experiments.synth_settings import SynthSettings

KINDS = [
    SynthSettings,
    benchmark.BenchmarkSettings,
    cost.CostSettings,
    digits.DigitsSettings,
    lemma.LemmaSettings,
    theorem.TheoremSettings,
    yaleb.YalebSettings,
]
TEXT = "# ρ and τ\ntau: 1e-3\naffinity: 0.5\nmethods: [MP, OMP]\ntrials: 010\n"


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode(),
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("cp1253"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace(": ", ":\t").encode(),
        TEXT.replace(": ", ":\xa0").encode(),
        b'---\ntau: "0.001"\naffinity:\n\t- .5\nmethods: mp, omp\ntrials: 1e1\n---\n',
        b'{"tau": 0.001, "affinity": [0.5], "trials": 10.0}',
    ],
)
def test_ordinary_spellings(tmp_path, content):
    (tmp_path / "c.yaml").write_bytes(content)
    expected = load_settings(SynthSettings, tau=0.001, affinity=[0.5], trials=10)
    assert load_settings(SynthSettings, tmp_path / "c.yaml").recorded() == expected.recorded()


def test_a_flag_beats_the_file_and_the_file_beats_the_defaults(config):
    chosen = load_settings(SynthSettings, config, trials=7, seed=None)
    assert (chosen.trials, chosen.ambient_dim, chosen.subspaces) == (7, [20], [3])
    config.write_text("")
    assert load_settings(SynthSettings, config) == load_settings(SynthSettings)


def test_each_method_has_its_own_settings(config):
    config.write_text("methods: [mp, damped-mp, tsc]\ntau: 0.1\nmethod_settings:\n  Damped_MP: {step: 0.5, tau: 0}")
    expected = [Method("mp", 10, 0.1), Method("damped-mp", 30, 0, step=0.5), Method("tsc", 5, 0.1)]
    assert load_settings(SynthSettings, config).resolved_methods() == expected


BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{i}: &a{i} [{f'*a{i - 1}, ' * 9}]\n" for i in range(1, 12))


@pytest.mark.parametrize(
    ("text", "phrases"),
    [
        ("afinity: 0.5", ["small.yaml", "afinity", "Did you mean 'affinity'"]),
        ("method_settings: {mp: {mmax: 3}}", ["Did you mean 'm_max'"]),
        ("trials: 1\ntrials: 2", ["small.yaml, line 2", "'trials' is given twice"]),
        ("affinity: 0,5", ["small.yaml", "affinity", "0.5"]),
        ("epsilon: [0,1, 0,4]", ["epsilon", "0.1"]),
        ("affinity: 1.5", ["affinity", "less than or equal to 1"]),
        ("epsilon: .nan", ["epsilon"]),
        ("subspaces: 6", ["ambient_dim", "120"]),
        ("trials: 0", ["trials"]),
        ("trials: yes", ["trials"]),
        ("methods: [mp, opm]", ["Did you mean 'omp'"]),
        ("snr_db: []\nepsilon: []", ["nothing to run"]),
        ("trials: 5000000", ["limit is 1,000,000"]),
        ("ambient_dim: 5000000\npoints_per_subspace: 100000", ["GiB", "limit"]),
        (BOMB, ["limit of 20,000"]),
        ("affinity: &a [*a]", ["limit"]),
        ("trials: 500000\nepsilon: [0.1]\nsnr_db: [0, 3]\naffinity: 0.5", ["1,500,000 trials", "limit"]),
        ("method_settings: {mp: {m_max: 3}, MP: {m_max: 4}}", ["'mp' is given twice"]),
        ("method_settings: {mp: {gamma: 3}}", ["gamma is a setting of l1, ensc, lsr, ssc, not of mp"]),
        ("method_settings: {omp: {method: mp}}", ["'omp' is taken"]),
        ("method_settings: {=1: {method: mp}}", ["cannot name a method"]),
        ("plugin: mine.py", ["'plugin' is not a key"]),
        ("trials:3", ["space after each colon"]),
        ("affinity: [0.5", ["not valid YAML"]),
    ],
    ids=lambda value: str(value)[:25],
)
def test_bad_configs_stop_before_any_work(config, tmp_path, text, phrases):
    config.write_text(text)
    output = run("synth", "--config", config, code=2)
    assert all(phrase in output for phrase in phrases), output
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize("path", sorted((ROOT / "configs").rglob("*.yaml")), ids=lambda path: path.stem)
def test_shipped_configs_load_from_any_folder(path):
    (kind,) = [kind for kind in KINDS if path.stem.startswith(kind.command)]
    plugin = ROOT / "examples/build_on_the_paper.py" if re.search("weights|advice", path.stem) else None
    plugin = ROOT / "examples/your_models.py" if "shared" in path.stem else plugin
    assert (
        load_settings(kind, path.relative_to(ROOT), plugin).as_config() == load_settings(kind, path, plugin).as_config()
    )


def test_the_help_names_every_coder_and_its_defaults():
    """--help cannot import the coders' records, so it has its own words for them."""
    assert CODER_NAMES.split(", ") == list(CODERS)
    helps = {option.name: option.metadata["about"].help for option in fields(MethodOptions)}
    for coder in CODERS.values():
        for key in coder.settings.keys() - {"m_max", "affine"}:
            default = coder.settings[key].default
            assert coder.name in helps[key] and (default is None or f" {default:g}" in helps[key])
