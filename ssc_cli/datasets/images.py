"""Images to grey levels."""

import re
import warnings
from pathlib import Path, PurePath
from typing import IO

import numpy as np
from PIL import Image, ImageOps

from ssc_cli.core.arrays import Floats
from ssc_cli.datasets.files import check_size
from ssc_cli.errors import InputError

SUFFIXES = (".pgm", ".ppm", ".pbm", ".png", ".jpg", ".jpeg", ".bmp", ".gif", ".tif", ".tiff", ".webp")


def is_clutter(relative: PurePath) -> bool:
    """Hidden files and the resource forks that macOS adds to archives."""
    return any(part.startswith(".") or part == "__MACOSX" for part in relative.parts)


def read_grey(source: object, stream: Path | IO[bytes]) -> Floats:
    try:
        with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
            image = Image.open(stream)
        with image:
            return np.asarray(ImageOps.exif_transpose(image).convert("F"))
    except Exception as error:  # Pillow's decoders raise many kinds.
        raise InputError(f"{source} is truncated or is not a readable image ({error}).") from None


def check_same_size(source: object, image: Floats, first_source: object, first: Floats) -> None:
    if image.shape != first.shape:
        sizes = [" x ".join(map(str, each.shape[::-1])) for each in (image, first)]
        raise InputError(f"{source} is {sizes[0]} pixels, but {first_source} is {sizes[1]}. All must be one size.")


def read_image_folder(folder: Path) -> tuple[Floats, list[PurePath]]:
    """One row of pixels for each image at any depth, with its relative path. img2 sorts before img10."""
    found: list[PurePath] = [path.relative_to(folder) for path in folder.rglob("*") if path.suffix.lower() in SUFFIXES]
    names = sorted((name for name in found if not is_clutter(name)), key=_natural_order)
    if not names:
        raise InputError(f"{folder} holds no images ({', '.join(SUFFIXES)}).")
    first = read_grey(folder / names[0], folder / names[0])
    check_size(folder, (len(names), first.size))
    points = np.empty((len(names), first.size))
    for row, name in enumerate(names):
        image = read_grey(folder / name, folder / name)
        check_same_size(folder / name, image, folder / names[0], first)
        points[row] = image.ravel()
    return points, names


def _natural_order(name: PurePath) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.as_posix()), name.as_posix()
