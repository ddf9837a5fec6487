"""The cropped Extended Yale B faces, as PGM or PNG files in a folder or a zip, or in the usual MATLAB files."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.datasets.catalogue import LISTERS, Catalogue
from ssc_cli.datasets.choosing import CONVENTIONS, read_arrays
from ssc_cli.datasets.files import check_size, damage_reported, fingerprint
from ssc_cli.datasets.folders import files_under, is_clutter
from ssc_cli.datasets.identify import identified
from ssc_cli.datasets.images.frames import check_same_size, in_grey, read_frames
from ssc_cli.datasets.missing import check_values
from ssc_cli.datasets.shapes import to_points
from ssc_cli.datasets.variables import listing
from ssc_cli.errors import InputError

_FACE_NAME = re.compile(r"yaleB(\d+)_(?!.*ambient).*?(?P<ending>(\.pgm|\.png|\.bad)+)", re.IGNORECASE)
_BLOCK = 4  # 192 x 168 pixels become the paper's 48 x 42 = 2016.
_MAX_IMAGE_BYTES = 2**22


@dataclass(frozen=True)
class Faces:
    points: Floats  # (N, pixels)
    subjects: Ints  # (N,), numbered from 0 without gaps
    fingerprint: str  # of the decoded images, before any averaging
    names: list[str] | None = None
    image_shape: tuple[int, int] | None = None


def read_faces(path: Path, include_bad: bool = False) -> Faces:
    if not path.is_dir() and not zipfile.is_zipfile(path):
        return _read_matlab(path, include_bad)
    found = _images_by_name(path, include_bad)
    names = sorted(found, key=lambda name: _as_pgm(name).lower())
    stack = np.stack([found.pop(name) for name in names])
    subjects = _numbered([_subject(name) for name in names])
    height, width = (max(side // _BLOCK, 1) for side in stack.shape[1:])
    cropped = stack[:, : height * _BLOCK, : width * _BLOCK]
    blocks = cropped.reshape(len(stack), height, _BLOCK, width, -1)
    points = blocks.mean(axis=(2, 4), dtype=np.float64).reshape(len(stack), -1)
    return Faces(points, subjects, fingerprint(stack, subjects), names, (height, width))


def _subject(name: str) -> int:
    return int(name[len("yaleB") :].partition("_")[0])


def _images_by_name(path: Path, include_bad: bool) -> dict[str, Floats]:
    images = _folder_images(path, include_bad) if path.is_dir() else _zip_images(path, include_bad)
    found: dict[str, Floats] = {}
    first_named: dict[str, str] = {}
    for name, source, image in images:
        name = first_named.setdefault(_as_pgm(name), name)  # One face may be there in both formats.
        if found:
            first_name = next(iter(found))
            check_same_size(source, image, first_name, found[first_name])
        check_size(path, (len(found), image.size))
        if not np.array_equal(found.setdefault(name, image), image):
            raise InputError(f"{path} holds two different images named {name}. Name the one copy to use.")
    if not found:
        raise InputError(f"{path} holds no Extended Yale B images (names like yaleB01_P00A+000E+00.pgm or .png).")
    return found


def holds_faces(path: Path) -> bool:
    """Of a folder or a zip archive. Outside `yaleb`, PNG files are read as any other images are."""
    if path.is_dir():
        return any(_is_pgm_face(each.name) for each in files_under(path))
    with zipfile.ZipFile(path) as archive:
        return any(_is_pgm_face(name.replace("\\", "/")) for name in archive.namelist())


def _is_pgm_face(relative: str) -> bool:
    return _is_face(relative, False) and relative.lower().endswith(".pgm")


def _as_pgm(name: str) -> str:
    """The name that this face has in the original archive."""
    match = _FACE_NAME.fullmatch(name)
    assert match
    return name[: match.start("ending")] + (".pgm.bad" if ".bad" in match["ending"].lower() else ".pgm")


def _is_face(relative: str, include_bad: bool) -> bool:
    name = PurePosixPath(relative)
    match = _FACE_NAME.fullmatch(name.name)
    return match is not None and (include_bad or not _as_pgm(name.name).endswith(".bad")) and not is_clutter(name)


def _folder_images(folder: Path, include_bad: bool) -> Iterator[tuple[str, str, Floats]]:
    for path in files_under(folder):
        if _is_face(path.name, include_bad):
            with path.open("rb") as stream:
                yield path.name, str(path), in_grey(read_frames(path, stream, set())[0])


def _zip_images(path: Path, include_bad: bool) -> Iterator[tuple[str, str, Floats]]:
    with damage_reported(path), zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            inner = member.filename.replace("\\", "/")
            if _is_face(inner, include_bad):
                source = f"{inner} in {path}"
                if member.file_size > _MAX_IMAGE_BYTES:
                    raise InputError(f"{source} is over the limit of 4 MiB for one face.")
                frames = read_frames(source, io.BytesIO(archive.read(member)), set())
                yield PurePosixPath(inner).name, source, in_grey(frames[0])


def _read_matlab(path: Path, include_bad: bool) -> Faces:
    with identified(path) as source:
        if source.format not in LISTERS:
            raise InputError(f"{path} is not the CroppedYale folder, its zip or a .mat file.")
        if include_bad:
            raise InputError(f"include_bad needs the CroppedYale folder or zip; {path} does not mark bad images.")
        catalogue = Catalogue(source)
        named = catalogue.by_name
        pairs = [(points, labels) for points, labels, _ in CONVENTIONS if points in named and labels in named]
        if pairs:
            contents = read_arrays(catalogue, *pairs[0])
        elif "Y" in named and len(named["Y"].axes) == 3:
            contents = read_arrays(catalogue, "Y", None, guess_labels=False)
        else:
            raise InputError(
                f"{path} holds {listing(named.values())}, but the faces need Y (pixels x images x subjects), "
                "EYALEB_DATA with EYALEB_LABEL, or fea with gnd."
            )
    check_values(contents, None)
    data = to_points(contents, None)
    points = np.ascontiguousarray(data.points, np.float64)
    subjects = _numbered(data.truth)
    return Faces(points, subjects, fingerprint(points, subjects))


def _numbered(labels: Any) -> Ints:
    return np.unique(labels, return_inverse=True)[1].astype(np.int64)
