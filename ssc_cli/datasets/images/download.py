"""Fetch the CroppedYale archive into the user's cache."""

import http.client
import tempfile
import urllib.request
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from ssc_cli.datasets.files import chunks
from ssc_cli.datasets.images.faces import read_faces
from ssc_cli.errors import InputError

_ORIGINAL = "http://vision.ucsd.edu/extyaleb/CroppedYaleBZip/CroppedYale.zip"
ADDRESSES = (_ORIGINAL, f"https://web.archive.org/web/20220127084451id_/{_ORIGINAL}")
# Of the 2,414 decoded images, so a repacked archive passes and an altered pixel does not.
FINGERPRINT = "sha256:3f66b68e8cea1d9094e1aa37833b7930334b0fa100a71d0ec5033ee01540d96a"
MAX_BYTES = 256 * 2**20
_TIMEOUT_SECONDS = 30

# Called with the bytes received so far, and the total if the server gave one.
Progress = Callable[[int, int | None], None]


def cached_archive() -> Path:
    """In the current folder for a user who has no home."""
    with suppress(RuntimeError, KeyError):
        folder = user_cache_path("ssc-repro")
        if folder.is_absolute():
            return folder / "CroppedYale.zip"
    return Path("CroppedYale.zip")


def locate_faces(named: Path | None, advice: str) -> Path:
    """The user's own copy, or else a downloaded one. `advice` is the error if there is neither."""
    if named:
        return named.expanduser()
    if cached_archive().exists():
        return cached_archive()
    raise InputError(advice)


def download_faces(addresses: Sequence[str], progress: Progress) -> Path:
    """The cached archive, fetched from the first address that serves the right images."""
    target = cached_archive()
    try:
        _verify(target)
        return target
    except InputError:
        target.parent.mkdir(parents=True, exist_ok=True)
    failures = []
    for address in addresses:
        with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
            partial = Path(scratch) / target.name
            try:
                _fetch(address, partial, progress)
                _verify(partial)
                return partial.replace(target)
            except (OSError, ValueError, http.client.HTTPException) as error:
                failures.append(f"  {address}: {str(error).replace(str(partial), 'the file')}")
    raise InputError("\n".join(["The faces could not be downloaded. Try --url, or --data with a copy.", *failures]))


def _fetch(address: str, target: Path, progress: Progress) -> None:
    if not address.lower().startswith(("http://", "https://")):
        raise InputError("the address must start with http:// or https://")
    with urllib.request.urlopen(address, timeout=_TIMEOUT_SECONDS) as response, target.open("wb") as file:
        total = response.length
        for chunk in chunks(response, 2**16):
            if max(total or 0, file.tell()) > MAX_BYTES:
                raise InputError(f"the file is over the limit of {MAX_BYTES // 2**20} MiB")
            file.write(chunk)
            progress(file.tell(), total)


def _verify(archive: Path) -> None:
    if read_faces(archive).fingerprint != FINGERPRINT:
        raise InputError("its images do not match the fingerprint of Extended Yale B")
