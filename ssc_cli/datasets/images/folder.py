"""A folder of images, with a row of pixels for each, and its subfolders for classes."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePath

import numpy as np

from ssc_cli.core.arrays import Floats
from ssc_cli.core.images.layout import parse_shape, sides, size_text
from ssc_cli.core.images.shrinking import block_side, shrinking_note, shrunk, shrunk_shape
from ssc_cli.datasets.dataset import SPLITS, Contents
from ssc_cli.datasets.files import MAX_VALUES, check_size
from ssc_cli.datasets.folders import files_under
from ssc_cli.datasets.images.frames import Size, read_frames, resized, shown_size, stacked
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.variables import words_of
from ssc_cli.errors import InputError, first_few

SUFFIXES = (".pgm", ".ppm", ".pbm", ".png", ".jpg", ".jpeg", ".bmp", ".gif", ".tif", ".tiff", ".webp")
_PHOTOGRAPH_ABOVE = 512 * 512  # pixels


def read_image_folder(folder: Path, options: ReadOptions, may_shrink: bool, keeps_pixels: bool) -> Contents:
    """Each image at any depth is a point, or each of its frames. img2 sorts before img10.

    Large photographs are shrunk whatever the method, unless the user `keeps_pixels`.
    """
    found = [path.relative_to(folder) for path in files_under(folder)]
    names = sorted((name for name in found if name.suffix.lower() in SUFFIXES), key=_natural_order)
    if not names:
        raise InputError(f"{folder} holds no images ({', '.join(SUFFIXES)}).")
    size = _common_size(folder, names, options.image_shape)
    shrinks_above = math.inf if keeps_pixels or options.image_shape else _PHOTOGRAPH_ABOVE
    stack = _Stack(folder, len(names), size, 0 if may_shrink else shrinks_above)
    ids = []
    subfolders = []
    for name, frames in _readable(folder, names, stack, bool(options.missing)):
        for number, frame in enumerate(frames, 1):
            stack.add(frame)
            ids.append(f"{name.as_posix()}#{number}" if len(frames) > 1 else name.as_posix())
            subfolders.append(name.parent.parts)

    images = stacked(folder, stack.images, ids, stack.notes)
    pixels = images.reshape(len(images), -1)
    contents = Contents(
        pixels, str(folder), points_in="rows", row_ids=ids, id_name="file", image_shape=images.shape[1:]
    )
    contents.is_folder_of_images = True
    contents.notes += sorted(stack.notes)
    if len(images) > len(names):
        contents.notes.append("Each frame of a file with several is a point.")
    contents.notes += _passed_over(set(found) - set(names))
    classes = _classes(subfolders)
    if len(set(classes)) > 1 and all(classes):
        contents.labels = np.array(classes)
        contents.labels_found_in = "the subfolders' names"
    return contents


def _common_size(folder: Path, names: list[Path], asked: str | None) -> Size | None:
    """To bring every image to. None leaves them as they are, if they have one size and fit in memory."""
    if asked:
        size = sides(parse_shape(asked, "--image-shape"))
        check_size(f"At {size_text(size)} pixels, {folder}", (len(names), *size))
        return size
    sizes = []
    for name in names:
        with suppress(Exception), (folder / name).open("rb") as stream:  # A broken one is named when it is read.
            sizes.append(shown_size(stream))
    if not sizes:
        return None
    middle = tuple(int(side) for side in np.median(sizes, axis=0))
    in_colour = (*middle, 3)
    if len(set(sizes)) == 1 and len(names) * math.prod(in_colour) <= MAX_VALUES:
        return None
    return sides(shrunk_shape(middle, block_side(3 * len(names), middle)))


class _Stack:
    """Images brought to one size. Those of over `shrinks_above` pixels are shrunk as they come, if they are many."""

    def __init__(self, folder: Path, expected: int, size: Size | None, shrinks_above: float) -> None:
        self.images: list[Floats] = []
        self.notes: set[str] = set()
        self.wanted = size
        self._folder = folder
        self._expected = expected
        self._size = size  # or else that of the first image
        self._shrinks_above = shrinks_above
        self._side = 1

    def add(self, image: Floats) -> None:
        size = self._size = self._size or (image.shape[0], image.shape[1])
        if image.shape[:2] != size:
            self.notes.add(f"The images were brought to {size_text(size)} pixels. --image-shape chooses that size.")
            image = resized(image, size)
        count = max(self._expected, len(self.images) + 1)
        if math.prod(size) > self._shrinks_above and self._side == 1:
            self._side = block_side(count, image.shape)
            if self._side > 1:
                self.images = [shrunk(earlier, self._side) for earlier in self.images]
                self.notes.add(shrinking_note(size, self._side))
        self.images.append(shrunk(image, self._side))
        self._check_room(count, self.images[-1])

    def _check_room(self, count: int, image: Floats) -> None:
        try:
            check_size(self._folder, (count, image.size))
        except InputError as error:
            bands = max(math.prod(image.shape[2:]), 3)
            side = min(math.isqrt(MAX_VALUES // (count * bands)), min(image.shape[:2]) // 2)
            raise InputError(f"{error} Make the images smaller, as with --image-shape {side}x{side}.") from None


def _readable(
    folder: Path, names: list[Path], stack: _Stack, allow_missing: bool
) -> Iterator[tuple[Path, list[Floats]]]:
    """Each file's frames. It ends by naming all the files that could not be used, if there are any."""
    faults = []
    for name in names:
        try:
            with (folder / name).open("rb") as stream:
                frames = read_frames(folder / name, stream, stack.notes, stack.wanted)
        except (InputError, OSError) as error:
            faults.append(str(error))
            continue
        if not allow_missing and not all(np.isfinite(frame).all() for frame in frames):
            faults.append(
                f"{folder / name} has a pixel that is missing or is not a finite number. --missing offers remedies."
            )
        if not faults:
            yield name, frames
    if len(faults) > 1:
        faults.insert(0, f"{len(faults):,} of the images cannot be used. Mend them, or move them out of the folder:")
    if faults:
        raise InputError("\n  ".join(faults))


def _classes(subfolders: list[tuple[str, ...]]) -> list[str]:
    """Without any level of folders that only parts training images from test images."""
    levels = range(max(map(len, subfolders)))
    names_at = [{parts[level] for parts in subfolders if level < len(parts)} for level in levels]
    kept = [level for level in levels if not all(words_of(name) & SPLITS for name in names_at[level])]
    return ["/".join(parts[level] for level in kept if level < len(parts)) for parts in subfolders]


def _passed_over(others: set[Path]) -> list[str]:
    if not others:
        return []
    kinds = sorted({name.suffix or name.name for name in others})
    return [f"Files passed over as not images: {len(others)} ({first_few(kinds, 5)})."]


def _natural_order(name: PurePath) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.as_posix()), name.as_posix()
