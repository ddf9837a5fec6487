"""The files in a user's folder that could be data."""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePath

from ssc_cli.errors import InputError

MANIFEST = "manifest.json"  # of our own results


def is_clutter(relative: PurePath) -> bool:
    """Hidden files and the resource forks that macOS adds to archives."""
    return any(part.startswith(".") or part == "__MACOSX" for part in relative.parts)


def files_under(folder: Path) -> Iterator[Path]:
    """At any depth and through links, but never round a loop of them. Clutter and our own results are left out."""

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename} cannot be listed: {error.strerror}.")

    for here, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        above = {(folder / part).resolve() for part in Path(here, "_").relative_to(folder).parents}
        folders[:] = sorted(
            name for name in folders if not is_clutter(Path(name)) and Path(here, name).resolve() not in above
        )
        ours = _our_files(Path(here)) if MANIFEST in names else set()
        if ours and Path(here) != folder:
            continue  # `plot` and `report` add files that the manifest does not list.
        yield from (Path(here, name) for name in sorted(names) if not is_clutter(Path(name)) and name not in ours)


def _our_files(folder: Path) -> set[str]:
    """None if the folder's manifest is another program's."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if "format_version" in manifest:
            return {MANIFEST, *(name for run in manifest["runs"].values() for name in run["files"])}
    return set()
