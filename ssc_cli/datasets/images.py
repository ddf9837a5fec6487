"""Images to grey levels, as a viewer shows them."""

import os
import re
import warnings
from collections.abc import Iterator
from pathlib import Path, PurePath
from typing import IO

import numpy as np
from PIL import Image, ImageOps, ImageSequence

from ssc_cli.core.arrays import Floats
from ssc_cli.core.images.shrinking import block_side, shrinking_note, shrunk
from ssc_cli.datasets.dataset import Contents
from ssc_cli.datasets.files import Source, check_size
from ssc_cli.errors import InputError, first_few

SUFFIXES = (".pgm", ".ppm", ".pbm", ".png", ".jpg", ".jpeg", ".bmp", ".gif", ".tif", ".tiff", ".webp")
_TURNED_GREY = "Colour was turned to grey."


def is_clutter(relative: PurePath) -> bool:
    """Hidden files and the resource forks that macOS adds to archives."""
    return any(part.startswith(".") or part == "__MACOSX" for part in relative.parts)


def files_under(folder: Path) -> Iterator[Path]:
    """At any depth and through links, but never round a loop of them. Clutter is left out."""

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename} cannot be listed: {error.strerror}.")

    for here, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        above = {(folder / part).resolve() for part in Path(here, "_").relative_to(folder).parents}
        folders[:] = sorted(
            name for name in folders if not is_clutter(Path(name)) and Path(here, name).resolve() not in above
        )
        yield from (Path(here, name) for name in sorted(names) if not is_clutter(Path(name)))


def read_frames(source: object, stream: IO[bytes], changes: set[str]) -> list[Floats]:
    """`changes` gains a note for whatever was flattened. It takes a stream, as Pillow scrambles some TIFFs by path."""
    try:
        with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
            image = Image.open(stream)
        with image:
            # A camera's JPEG may carry a preview as a second frame.
            with warnings.catch_warnings(action="error"):  # Pillow only warns when a cut file loses frames.
                count = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
            check_size(source, (count, *image.size))
            frames = ImageSequence.Iterator(image) if count > 1 else [image]
            return [_grey(ImageOps.exif_transpose(frame), changes) for frame in frames]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Pillow's decoders raise many kinds.
        raise InputError(f"{source} is truncated or is not a readable image ({error}).") from None


def _grey(image: Image.Image, changes: set[str]) -> Floats:
    if image.has_transparency_data and image.mode not in ("I", "I;16"):
        image = image.convert("RGBA")
        pixels = np.asarray(image)
        opacity = pixels[..., 3]
        if (opacity < 255).any():
            visible = pixels[opacity > 0, :3]
            all_white = len(visible) > 0 and (visible == 255).all()
            ground = "black" if all_white else "white"
            changes.add(f"Transparent parts were laid over {ground}.")
            image = Image.alpha_composite(Image.new("RGBA", image.size, ground), image)
    if image.mode not in ("1", "L", "F") and not image.mode.startswith("I"):
        image = image.convert("RGB")
        if _TURNED_GREY not in changes and np.ptp(np.asarray(image), axis=2).any():
            changes.add(_TURNED_GREY)
    return np.asarray(image.convert("F"))


def check_same_size(source: object, image: Floats, first_source: object, first: Floats) -> None:
    if image.shape != first.shape:
        sizes = [" x ".join(map(str, each.shape[::-1])) for each in (image, first)]
        raise InputError(f"{source} is {sizes[0]} pixels, but {first_source} is {sizes[1]}. All must be one size.")


class _Stack:
    """Images of one size. If it `may_shrink`, large ones are shrunk as they come, and so are never all held."""

    def __init__(self, expected: int, may_shrink: bool) -> None:
        self.images: list[Floats] = []
        self.notes: set[str] = set()
        self._expected = expected
        self._may_shrink = may_shrink
        self._side = 1
        self._first: tuple[object, Floats] | None = None

    def add(self, source: object, image: Floats) -> None:
        self._first = self._first or (source, image)
        check_same_size(source, image, *self._first)
        count = max(self._expected, len(self.images) + 1)
        if self._may_shrink and self._side == 1:
            self._side = block_side(count, image.shape)
            if self._side > 1:
                self.images = [shrunk(earlier, self._side) for earlier in self.images]
                self.notes.add(shrinking_note(image.shape, self._side))
        self.images.append(shrunk(image, self._side))


def read_image_file(source: Source) -> Contents:
    changes: set[str] = set()
    with source.file.open("rb") as stream:
        frames = read_frames(source, stream, changes)
    for number, frame in enumerate(frames, 1):
        check_same_size(f"{source}, frame {number},", frame, "frame 1", frames[0])
    return Contents(np.stack(frames), str(source), notes=sorted(changes))


def read_image_folder(folder: Path, allow_missing: bool, may_shrink: bool) -> Contents:
    """A row of pixels for each image at any depth, or for each of its frames. img2 sorts before img10."""
    found = [path.relative_to(folder) for path in files_under(folder)]
    names = sorted((name for name in found if name.suffix.lower() in SUFFIXES), key=_natural_order)
    if not names:
        raise InputError(f"{folder} holds no images ({', '.join(SUFFIXES)}).")
    stack = _Stack(len(names), may_shrink)
    ids = []
    subfolders = []
    for name in names:
        with (folder / name).open("rb") as stream:
            frames = read_frames(folder / name, stream, stack.notes)
        for number, frame in enumerate(frames, 1):
            stack.add(folder / name, frame)
            if not allow_missing and not np.isfinite(frame).all():
                raise InputError(f"{folder / name} has a pixel that is not a finite number. --missing offers remedies.")
            ids.append(f"{name.as_posix()}#{number}" if len(frames) > 1 else name.as_posix())
            subfolders.append(name.parent.as_posix())
        check_size(folder, (max(len(names), len(stack.images)), stack.images[0].size))

    images = stack.images
    pixels = np.stack(images).reshape(len(images), -1)
    contents = Contents(pixels, str(folder), points_in="rows", row_ids=ids, id_name="file", image_shape=images[0].shape)
    contents.notes += sorted(stack.notes)
    if len(images) > len(names):
        contents.notes.append("Each frame of a file with several is a point.")
    contents.notes += _passed_over(set(found) - set(names))
    if len(set(subfolders)) > 1 and "." not in subfolders:
        contents.labels = np.array(subfolders)
        contents.labels_found_in = "the subfolders' names"
    return contents


def _passed_over(others: set[Path]) -> list[str]:
    if not others:
        return []
    kinds = sorted({name.suffix or name.name for name in others})
    return [f"Files passed over as not images: {len(others)} ({first_few(kinds, 5)})."]


def _natural_order(name: PurePath) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.as_posix()), name.as_posix()
