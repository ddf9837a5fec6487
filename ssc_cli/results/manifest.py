"""manifest.json: one entry for each command that has written to a folder."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ssc_cli.datasets.folders import MANIFEST
from ssc_cli.datasets.text import read_text
from ssc_cli.errors import InputError
from ssc_cli.results.axes import PAPERS_SIZE
from ssc_cli.results.provenance import code_fingerprint, digest

FORMAT_VERSION = 1
RUNS = Path("results", "runs")


@dataclass(frozen=True)
class Run:
    """What makes a run the same run."""

    command: str
    settings: dict[str, Any]
    data_fingerprint: str | None  # None where the data is generated from the seed
    plugin_fingerprint: str | None = None  # Like our own code: an edit recomputes, but it is still this run.
    growing: Collection[str] = ()  # The keys in which it may go beyond the run that it replaces.
    earlier_fingerprint: str | None = None  # that the same data may have had

    @property
    def key(self) -> str:
        return digest(self.command, self.settings, self.data_fingerprint, code_fingerprint(), self.plugin_fingerprint)

    def default_folder(self) -> Path:
        return RUNS / f"{self.command}-{self.key[:10]}"

    def differences(self, entry: dict[str, Any]) -> list[str]:
        """The names of what would lose rows of a manifest's entry, or change them."""
        before = entry["settings"]
        names = []
        for name, value in self.settings.items():
            saved = before.get(name, PAPERS_SIZE.get(name))  # An older run lacks a size that was added later.
            only_sets_titles = name == "study"
            if not (only_sets_titles or _are_equal(saved, value) or self._has_only_grown(name, before)):
                names.append(name)
        if entry.get("data_fingerprint") not in (
            self.data_fingerprint,
            self.earlier_fingerprint or self.data_fingerprint,
        ):
            names.append("the data")
        return names

    def _has_only_grown(self, name: str, before: dict[str, Any]) -> bool:
        saved = before.get(name)
        value = self.settings[name]
        if name not in self.growing:
            return False
        if name == "trials":
            return isinstance(saved, int) and saved <= value
        if name == "method_settings":  # A method that is gone is named under `methods`.
            kept = [method for method in _listed(before.get("methods")) if method in self.settings["methods"]]
            return isinstance(saved, dict) and all(_are_equal(saved.get(each), value.get(each)) for each in kept)
        if name == "ccr_epsilon" and not saved and before.get("snr_db"):  # It would replace those levels.
            return False
        return all(any(_are_equal(old, new) for new in _listed(value)) for old in _listed(saved))


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] if value else []


def _are_equal(first: Any, second: Any) -> bool:
    return bool(_in_use(first) == _in_use(second))


def _in_use(value: Any) -> Any:
    """Without what is unset or empty. Every added key is so by default, and older runs lack it."""
    if isinstance(value, dict):
        members = {key: _in_use(each) for key, each in value.items()}
        return {key: each for key, each in members.items() if each is not None} or None
    if isinstance(value, list | tuple):
        return [_in_use(each) for each in value] or None
    return value


def read_runs(folder: Path) -> dict[str, dict[str, Any]]:
    """The manifest's entries by command; none if the folder has no manifest."""
    path = folder / MANIFEST
    if not path.exists():
        return {}
    try:
        manifest = json.loads(read_text(path))
        newer = manifest["format_version"] > FORMAT_VERSION
        runs = {} if newer else manifest["runs"]
        if not all(isinstance(run["settings"], dict) and isinstance(run["files"], list) for run in runs.values()):
            raise TypeError
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"{path} is damaged or is not a manifest of ssc-repro. Move it, or use another folder."
        ) from None
    if newer:
        raise InputError(f"{path} has format version {manifest['format_version']}. Upgrade ssc-repro to read it.")
    return runs


def manifest_bytes(runs: dict[str, dict[str, Any]]) -> bytes:
    manifest = {"format_version": FORMAT_VERSION, "runs": dict(sorted(runs.items()))}
    return (json.dumps(manifest, indent=2) + "\n").encode()
