"""Writing to a result folder: one writer at a time, and no file half-written."""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from filelock import FileLock, Timeout

from ssc_cli.core.native.locks import has_locks
from ssc_cli.datasets.folders import MANIFEST
from ssc_cli.errors import InputError, RunError, notices
from ssc_cli.results.manifest import Run, manifest_bytes, read_runs
from ssc_cli.results.provenance import environment

SAVED = ".saved"  # Finished trials, the lock, and files on their way in.
PLUGIN = "plugin"  # A copy of the plug-in, which is run only if --plugin names it.


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system releases the lock when its process ends, so a killed run leaves none behind."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; --out needs a folder.")
    (folder / SAVED).mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / SAVED / "lock")
    try:
        if has_locks(folder / SAVED):
            lock.acquire(timeout=0)
        else:
            notices.warning(f"Warning: the filesystem of {folder} has no locks, so start no other run in that folder.")
    except Timeout:
        raise RunError(f"Another run is writing to {folder}. Wait for it, or choose another --out.") from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """A failed write does not say which file it was, and so not which disk is full."""
    try:
        yield
    except OSError as error:
        error.filename = error.filename or str(path)
        raise


def publish(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Write every file in full, then replace all of their predecessors or none. The caller holds the lock."""
    staged = {name: folder / SAVED / f"{quote(name, safe='')}.part" for name in files}
    backups = {name: path.with_suffix(".old") for name, path in staged.items()}
    try:
        for name, content in files.items():
            with naming(folder / name), staged[name].open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        with ExitStack() as undo:
            for name in files:
                _replace(folder / name, staged[name], backups[name], undo)
            undo.pop_all()
        return [folder / name for name in files]
    finally:
        for path in (*staged.values(), *backups.values()):
            path.unlink(missing_ok=True)


def _replace(target: Path, staged: Path, backup: Path, undo: ExitStack) -> None:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        existed = target.exists()
        if existed:
            shutil.copy2(target, backup)
        staged.replace(target)
    except OSError as error:
        raise RunError(
            f"{target} cannot be replaced ({error.strerror}), so nothing in {target.parent} was changed. "
            "If another program has it open, close it and run the command again."
        ) from None
    undo.callback(partial(backup.replace, target) if existed else target.unlink)


def check_target(folder: Path, run: Run, names: Iterable[str], overwrite: bool) -> None:
    """Stop if the folder holds a different run of this command, or unaccounted files with these names."""
    entry = read_runs(folder).get(run.command)  # A manifest that cannot be read is refused either way.
    if overwrite:
        return
    advice = "Choose another --out, or replace it with --overwrite."
    if entry:
        differences = run.differences(entry)
        if differences:
            raise InputError(f"{folder} holds a {run.command} run that differs in {', '.join(differences)}. {advice}")
        return
    for name in names:
        if (folder / name).exists():
            raise InputError(f"{folder} already has {name}, which its manifest does not list. {advice}")


def publish_run(folder: Path, run: Run, files: Mapping[str, bytes], seconds: float, **details: Any) -> list[Path]:
    """Write a run's files and its manifest entry, and remove what is left of the run that it replaces."""
    runs = read_runs(folder)
    replaced = runs.get(run.command)
    runs[run.command] = {
        "settings": run.settings,
        "data_fingerprint": run.data_fingerprint,
        **({"plugin_fingerprint": run.plugin_fingerprint} if run.plugin_fingerprint else {}),
        **environment(),
        "elapsed_seconds": round(seconds, 1),
        **details,
        "files": list(files),
    }
    written = publish(folder, {**files, MANIFEST: manifest_bytes(runs)})
    made_from = ("settings", "data_fingerprint", "plugin_fingerprint")
    if replaced and any(replaced.get(key) != runs[run.command].get(key) for key in made_from):
        exported = exported_figures(folder, replaced) if run.differences(replaced) else []  # A grown run keeps them.
        for stale in (*_files_of(folder, replaced), *exported):
            if not any(stale in _files_of(folder, entry) for entry in runs.values()) and stale.is_file():
                stale.unlink()
    return written


def _files_of(folder: Path, entry: dict[str, Any]) -> list[Path]:
    """Never outside the folder, whatever the manifest says."""
    names = [Path(str(name)) for name in entry["files"]]
    return [folder / (name if name.parts[:1] == (PLUGIN,) and ".." not in name.parts else name.name) for name in names]


def plugin_copy(folder: Path, command: str) -> Path | None:
    """The plug-in with which this command wrote to the folder."""
    files = _files_of(folder, read_runs(folder).get(command, {"files": []}))
    return next((path for path in files if path.parent == folder / PLUGIN), None)


def exported_figures(folder: Path, entry: dict[str, Any]) -> list[Path]:
    """The copies of a run's figures that `plot` has added."""
    figures = [path for path in _files_of(folder, entry) if path.suffix == ".png"]
    copies = [path.with_suffix(suffix) for path in figures for suffix in (".pdf", ".svg")]
    return [path for path in copies if path.is_file()]
