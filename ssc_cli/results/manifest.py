"""manifest.json: one entry for each command that has written to a folder."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ssc_cli.datasets.folders import MANIFEST
from ssc_cli.datasets.text import read_text
from ssc_cli.errors import InputError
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

    @property
    def key(self) -> str:
        return digest(self.command, self.settings, self.data_fingerprint, code_fingerprint(), self.plugin_fingerprint)

    def default_folder(self) -> Path:
        return RUNS / f"{self.command}-{self.key[:10]}"

    def differences(self, entry: dict[str, Any]) -> list[str]:
        """The names of what differs from a manifest's entry."""
        names = []
        for name, value in self.settings.items():
            saved = entry["settings"].get(name)
            only_sets_titles = name == "study"
            if not only_sets_titles and digest(_in_use(saved)) != digest(_in_use(value)):
                names.append(name)
        if entry.get("data_fingerprint") != self.data_fingerprint:
            names.append("the data")
        return names


def _in_use(value: Any) -> Any:
    """Without what is unset or empty. Every added key is so by default, and older runs lack it."""
    if isinstance(value, dict):
        members = {key: _in_use(each) for key, each in value.items()}
        return {key: each for key, each in members.items() if each is not None} or None
    return None if value in ([], ()) else value


def method_behind(label: str, settings: Mapping[str, Any]) -> str:
    """The method that a name in a run's tables stands for, such as 'l1' for 'l1 (5)'."""
    return settings.get("method_settings", {}).get(label, {}).get("method") or label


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
