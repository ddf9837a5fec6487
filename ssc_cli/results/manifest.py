"""manifest.json: one entry for each command that has written to a folder."""

import json
from collections.abc import Collection, Sequence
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
_ONLY_TEXT = ("study", "display_names")  # They change no number.


@dataclass(frozen=True)
class Run:
    """What makes a run the same run."""

    command: str
    settings: dict[str, Any]
    data_fingerprint: str | None  # None where the data is generated from the seed
    plugin_fingerprint: str | None = None  # Like our own code: an edit recomputes, but it is still this run.
    growing: Collection[str] = ()  # The keys in which it may go beyond the run that it replaces.
    earlier_fingerprints: Collection[str] = ()  # that the same data may have had
    was_rounded: bool = False  # Earlier releases took its fingerprint after PCA, which each processor rounds its way.

    @property
    def key(self) -> str:
        settings = {key: value for key, value in self.settings.items() if key != "display_names"}
        return digest(self.command, settings, self.data_fingerprint, code_fingerprint(), self.plugin_fingerprint)

    def default_folder(self) -> Path:
        return RUNS / f"{self.command}-{self.key[:10]}"

    @property
    def basis(self) -> dict[str, Any]:
        """The settings that every piece of work depends on."""
        return {key: value for key, value in self.settings.items() if key not in (*self.growing, *_ONLY_TEXT)}

    def differences(self, entry: dict[str, Any]) -> list[str]:
        """The names of what would lose rows of a manifest's entry, or change them.

        A run may grow if it has the same basis, and the old values of each axis are among the new.
        """
        before = todays_settings(self.command, entry["settings"])
        names = [key for key, value in self.basis.items() if _in_use(before.get(key)) != _in_use(value)]
        for key in self.growing:
            values = _along(key, self.settings)
            if not all(value in values for value in _along(key, before)):
                names.append(key)
        if not (self._has_the_data_of(entry) or self.cannot_check_data(entry)):
            names.append("the data")
        return names

    def _has_the_data_of(self, entry: dict[str, Any]) -> bool:
        return entry.get("data_fingerprint") in (self.data_fingerprint, *self.earlier_fingerprints)

    def cannot_check_data(self, entry: dict[str, Any]) -> bool:
        return self.was_rounded and "checksums" not in entry and not self._has_the_data_of(entry)


def _along(axis: str, settings: dict[str, Any]) -> Sequence[Any]:
    """The values of this axis that a run has cases for."""
    value = _in_use(settings.get(axis))
    if axis == "trials":
        return range(value if isinstance(value, int) else 0)
    if axis == "method_settings":
        return [each for method in _along("methods", settings) for each in _runs_of(method, settings.get(axis, {}))]
    if axis == "model_sweep":
        return [sorted(value or ()), *_swept(settings.get(axis))]
    if value is None or value is False or (axis == "snr_db" and settings.get("ccr_epsilon")):  # That replaces it.
        return []
    return value if isinstance(value, list) else [value]


def _runs_of(method: str, method_settings: dict[str, Any]) -> list[Any]:
    own = dict(method_settings.get(method) or {})
    sweep = own.pop("sweep", None)
    return [(method, _in_use(own)), *((method, each) for each in _swept(sweep))]


def _swept(sweep: dict[str, list[Any]] | None) -> list[Any]:
    """With another key, every combination is another."""
    return [(sorted(sweep or ()), key, value) for key, values in (sweep or {}).items() for value in values]


def _in_use(value: Any) -> Any:
    """Without what is unset or empty. Every added key is so by default, and older runs lack it."""
    if isinstance(value, dict):
        members = {key: _in_use(each) for key, each in value.items()}
        return {key: each for key, each in members.items() if each is not None} or None
    if isinstance(value, list | tuple):
        return [_in_use(each) for each in value] or None
    return value


def todays_settings(command: str, settings: dict[str, Any]) -> dict[str, Any]:
    """A size that was added since the run was at its usual value."""
    if command == "theorem-check":
        return settings | {"sizes": [PAPERS_SIZE | size for size in settings.get("sizes", ())]}
    return PAPERS_SIZE | settings if command in ("synth", "cost") else settings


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
        if not all(isinstance(run.get("checksums", {}), dict) for run in runs.values()):
            raise TypeError
        if not all(isinstance(run.get("not_drawn", []), list) for run in runs.values()):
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
