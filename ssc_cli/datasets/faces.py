"""The cropped Extended Yale B faces, from their folder, its zip, or the usual MATLAB files."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.datasets.files import check_file, check_size, fingerprint
from ssc_cli.datasets.images import check_same_size, is_clutter, read_grey
from ssc_cli.datasets.variables import Variables, numeric_matrix, read_variables
from ssc_cli.errors import InputError

_FACE_NAME = re.compile(r"yaleB(\d+)_(?!.*ambient).*\.pgm(\.bad)?", re.IGNORECASE)
_BLOCK = 4  # 192 x 168 pixels become the paper's 48 x 42 = 2016.
_MAX_IMAGE_BYTES = 2**22


@dataclass(frozen=True)
class Faces:
    points: Floats  # (N, pixels)
    subjects: Ints  # (N,), numbered from 0 without gaps
    fingerprint: str  # of the decoded images, before any averaging
    names: list[str] | None = None


def read_faces(path: Path, include_bad: bool = False) -> Faces:
    if not path.is_dir() and not check_file(path).startswith(b"PK") and path.suffix.lower() != ".zip":
        return _read_matlab(path, include_bad)
    images = _folder_images(path, include_bad) if path.is_dir() else _zip_images(path, include_bad)
    found: dict[str, Floats] = {}
    for name, source, image in images:
        check_same_size(source, image, *next(iter(found.items()), (source, image)))
        check_size(path, (len(found), image.size))
        if not np.array_equal(found.setdefault(name, image), image):
            raise InputError(f"{path} holds two different images named {name}. Name the one copy to use.")
    if not found:
        raise InputError(f"{path} holds no Extended Yale B images (names like yaleB01_P00A+000E+00.pgm).")
    names = sorted(found, key=str.lower)
    stack = np.stack([found.pop(name) for name in names])
    subjects = _numbered([int(name[5:].partition("_")[0]) for name in names])
    height, width = (max(side // _BLOCK, 1) for side in stack.shape[1:])
    blocks = stack[:, : height * _BLOCK, : width * _BLOCK].reshape(len(stack), height, _BLOCK, width, -1)
    points = blocks.mean(axis=(2, 4), dtype=np.float64).reshape(len(stack), -1)
    return Faces(points, subjects, fingerprint(stack, subjects), names)


def holds_faces(folder: Path) -> bool:
    return any(_is_face(path.relative_to(folder).as_posix(), False) for path in folder.rglob("*.pgm"))


def _is_face(relative: str, include_bad: bool) -> bool:
    name = PurePosixPath(relative)
    match = _FACE_NAME.fullmatch(name.name)
    return match is not None and (include_bad or not match[2]) and not is_clutter(name)


def _folder_images(folder: Path, include_bad: bool) -> Iterator[tuple[str, str, Floats]]:
    # The second and third patterns reach subject folders that are symbolic links.
    paths = {path for pattern in ("**/*", "*/*", "*/*/*") for path in folder.glob(pattern)}
    for path in sorted(paths):
        if _is_face(path.relative_to(folder).as_posix(), include_bad):
            yield path.name, str(path), read_grey(path, path)


def _zip_images(path: Path, include_bad: bool) -> Iterator[tuple[str, str, Floats]]:
    try:
        with zipfile.ZipFile(path) as archive:
            for member in archive.infolist():
                inner = member.filename.replace("\\", "/")
                if _is_face(inner, include_bad):
                    source = f"{inner} in {path}"
                    if member.file_size > _MAX_IMAGE_BYTES:
                        raise InputError(f"{source} is over the limit of 4 MiB for one face.")
                    yield (
                        PurePosixPath(inner).name,
                        source,
                        read_grey(source, io.BytesIO(archive.read(member))),
                    )
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{path} is a truncated or damaged zip archive ({error}).") from None


def _read_matlab(path: Path, include_bad: bool) -> Faces:
    if path.suffix.lower() != ".mat":
        raise InputError(f"{path} is not the CroppedYale folder, its zip or a .mat file.")
    if include_bad:
        raise InputError(f"include_bad needs the CroppedYale folder or zip; {path} does not mark bad images.")
    variables = read_variables(path)
    if (found := labelled_variables(path, variables)) is None:
        raise InputError(
            f"{path} has the variables {', '.join(variables) or '(none)'}, but the faces need Y (pixels x "
            "images x subjects), EYALEB_DATA with EYALEB_LABEL, or fea with gnd."
        )
    points, subjects = np.ascontiguousarray(found[0]), _numbered(found[1])
    return Faces(points, subjects, fingerprint(points, subjects))


def labelled_variables(path: Path, variables: Variables) -> tuple[Floats, NDArray[Any]] | None:
    """(points, labels) if the variables follow one of the field's three conventions."""
    for data, label, in_columns in (("EYALEB_DATA", "EYALEB_LABEL", True), ("fea", "gnd", False)):
        if data in variables and label in variables and variables[data].ndim == 2:
            matrix, labels = (
                numeric_matrix(f"{path}, variable '{data}'", variables[data]),
                variables[label].ravel(),
            )
            for points in (matrix.T, matrix) if in_columns else (matrix, matrix.T):
                if len(points) == len(labels):
                    return points, labels
            raise InputError(f"{path}: '{data}' has shape {matrix.shape}, but '{label}' has {len(labels)} labels.")
    if "Y" in variables and variables["Y"].ndim == 3:
        pixels, each, subjects = variables["Y"].shape
        matrix = variables["Y"].reshape(pixels, each * subjects, order="F")
        return numeric_matrix(f"{path}, variable 'Y'", matrix).T, np.repeat(np.arange(subjects), each)
    return None


def _numbered(labels: Any) -> Ints:
    return np.unique(labels, return_inverse=True)[1].astype(np.int64)
