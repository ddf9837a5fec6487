"""Writing to a result folder: one writer at a time, and no file half-written."""

import os
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from ssc_cli.core.native.locks import has_locks
from ssc_cli.datasets.folders import MANIFEST
from ssc_cli.errors import InputError, RunError, notices
from ssc_cli.results.manifest import Run, manifest_bytes, read_runs
from ssc_cli.results.ownership import PLUGIN, checksum, is_ours
from ssc_cli.results.provenance import environment

SAVED = ".saved"  # Finished trials, the lock, and files on their way in.
_READ_BACK = (".csv", ".npz")  # A run's folder is of no use without its own files of these kinds.
_MADE_FROM = ("settings", "data_fingerprint", "plugin_fingerprint")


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


def publish(folder: Path, files: Mapping[str, bytes]) -> tuple[list[Path], list[str]]:
    """Write these files, but not over any of the user's. Returns their paths, and a warning for each that was not."""
    try:
        runs = read_runs(folder)
    except InputError:  # Figures may go to a folder that has another program's manifest.
        runs = {}
    blocked = _in_the_way(folder, files, runs)
    written = _write_all(folder, {name: content for name, content in files.items() if name not in blocked})
    return written, [_left_alone(folder / name) for name in blocked]


def _in_the_way(folder: Path, files: Mapping[str, bytes], runs: Mapping[str, Any]) -> list[str]:
    """The names under which the user has other files."""
    taken = [name for name in files if os.path.lexists(folder / name) and not (folder / name).is_dir()]
    return [name for name in taken if not (_holds(folder / name, files[name]) or is_ours(folder, name, runs))]


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _left_alone(path: Path) -> str:
    return f"{path} was edited, or was not written by ssc-repro, so it was left as it is. Move it to get ours."


def _write_all(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Write every file in full, then replace all of their predecessors or none. The caller holds the lock."""
    staged = {name: folder / SAVED / f"{number}.part" for number, name in enumerate(files)}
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


def publish_run(
    folder: Path, run: Run, files: Mapping[str, bytes], seconds: float, sources: Collection[str] = (), **details: Any
) -> tuple[list[Path], list[str]]:
    """Write a run's files and its manifest entry, and remove what is left of the run that it replaces.

    `sources` are the plug-in's own files. Returns the paths of the run's files, and warnings.
    """
    earlier = read_runs(folder)
    replaced = earlier.get(run.command)
    # Such a file is the user's, even where it equals the copy that we would write, or was once that copy.
    not_copies = [name for name in files if _is_a_source(folder, name, files[name], sources, earlier)]
    new = {name: content for name, content in files.items() if name not in not_copies}
    blocked = _in_the_way(folder, new, earlier)
    if replaced and run.cannot_check_data(replaced):
        blocked += [name for name in new if _is_another_table(folder / name, new[name]) and name not in blocked]
    kept, warnings = {}, []
    for name in blocked:
        if name.endswith(_READ_BACK) and (folder / name).is_file():
            kept_name = _free_name(folder, name)
            kept[kept_name] = (folder / name).read_bytes()
            warnings.append(f"{folder / name} may hold what this run cannot give back, so it is kept as {kept_name}.")
        else:
            del new[name]
            warnings.append(_left_alone(folder / name))

    entry = {
        "settings": run.settings,
        "data_fingerprint": run.data_fingerprint,
        **({"plugin_fingerprint": run.plugin_fingerprint} if run.plugin_fingerprint else {}),
        **environment(),
        "elapsed_seconds": round(seconds, 1),
        **details,
        "files": [name for name in files if name in new or name in not_copies],
        "checksums": {name: checksum(content) for name, content in new.items()},
    }
    runs = earlier | {run.command: entry}
    outdated = _outdated_files(folder, run, earlier, runs) if replaced else []
    _write_all(folder, {**kept, **new, MANIFEST: manifest_bytes(runs)})
    for path in outdated:
        path.unlink(missing_ok=True)
    return [folder / name for name in (*entry["files"], MANIFEST)], warnings


def _is_a_source(folder: Path, name: str, content: bytes, sources: Collection[str], runs: Mapping[str, Any]) -> bool:
    path = folder / name
    if not (name.startswith(f"{PLUGIN}/") and path.is_file()):
        return False
    return path.resolve() in map(Path.resolve, map(Path, sources)) or (
        _holds(path, content) and not is_ours(folder, name, runs)
    )


def _is_another_table(path: Path, content: bytes) -> bool:
    return path.suffix == ".csv" and not path.stem.endswith("_times") and path.is_file() and not _holds(path, content)


def _free_name(folder: Path, name: str) -> str:
    path = Path(name)
    names = (f"{path.stem}.kept{number}{path.suffix}" for number in count(1))
    return next(name for name in names if not os.path.lexists(folder / name))


def _outdated_files(folder: Path, run: Run, earlier: Mapping[str, Any], runs: Mapping[str, Any]) -> list[Path]:
    """Our files of the run that is replaced, unless a run still lists them."""
    replaced = earlier[run.command]
    if all(replaced.get(key) == runs[run.command].get(key) for key in _MADE_FROM):
        return []
    exported = exported_figures(folder, replaced) if run.differences(replaced) else []  # A grown run keeps them.
    in_use = [path for entry in runs.values() for path in _files_of(folder, entry) if path.exists()]
    return [
        path
        for path in dict.fromkeys((*_files_of(folder, replaced), *_figures_of(folder, replaced), *exported))
        if is_ours(folder, path.relative_to(folder).as_posix(), earlier) and not any(map(path.samefile, in_use))
    ]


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
    copies = [path.with_suffix(suffix) for path in _figures_of(folder, entry) for suffix in (".pdf", ".svg")]
    return [path for path in copies if path.is_file()]


def _figures_of(folder: Path, entry: dict[str, Any]) -> list[Path]:
    """With those that --no-plot left for `plot` to draw."""
    paths = _files_of(folder, {"files": [*entry["files"], *entry.get("not_drawn", ())]})
    return [path for path in paths if path.suffix == ".png"]
