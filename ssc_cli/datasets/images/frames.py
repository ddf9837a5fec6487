"""One file of images to arrays of (height, width), with the colours or bands last if there are any."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import IO, Any

import numpy as np
from PIL import ExifTags, Image, ImageSequence

from ssc_cli.core.arrays import Floats
from ssc_cli.datasets.dataset import Contents
from ssc_cli.datasets.files import Source, check_size
from ssc_cli.datasets.formats import tiff
from ssc_cli.datasets.images.pictures import ON_ITS_SIDE, as_shown, over_a_ground, upright
from ssc_cli.errors import InputError

Size = tuple[int, int]  # height and width


def read_frames(source: object, stream: IO[bytes], changes: set[str], wanted: Size | None = None) -> list[Floats]:
    """`changes` gains a note for whatever was flattened. A JPEG may come smaller, but no smaller than `wanted`."""
    try:
        if _is_tiff(stream):
            return tiff.read_frames(source, stream, changes)
        return _pillow_frames(source, stream, changes, wanted)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # The decoders raise many kinds.
        cause = "its format is unknown" if isinstance(error, Image.UnidentifiedImageError) else error
        raise InputError(f"{source} is truncated or is not a readable image ({cause}).") from None


def _opened(stream: IO[bytes]) -> Image.Image:
    with warnings.catch_warnings(action="ignore"):  # It warns of faulty tags.
        warnings.simplefilter("error", Image.DecompressionBombWarning)
        return Image.open(stream)


def _is_tiff(stream: IO[bytes]) -> bool:
    head = stream.read(4)
    stream.seek(0)
    return re.match(tiff.SIGNATURE, head) is not None


def shown_size(stream: IO[bytes]) -> Size:
    """From the header alone."""
    if _is_tiff(stream):
        return tiff.shown_size(stream)
    with _opened(stream) as image:
        is_turned = "exif" in image.info and _orientation(image) in ON_ITS_SIDE
        return image.size if is_turned else (image.height, image.width)


def _orientation(image: Image.Image) -> Any:
    with suppress(Exception), warnings.catch_warnings(action="ignore"):  # Faulty tags do not spoil the pixels.
        return image.getexif().get(ExifTags.Base.Orientation)
    return None


def _pillow_frames(source: object, stream: IO[bytes], changes: set[str], wanted: Size | None) -> list[Floats]:
    with _opened(stream) as image:
        # A camera's JPEG may carry a preview as a second frame.
        with warnings.catch_warnings(action="error"):  # Pillow only warns when a cut file loses frames.
            count = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
        if wanted:
            image.draft(None, (2 * max(wanted),) * 2)
        check_size(source, (count, *image.size))
        deep = _with_sixteen_bits(image, stream, changes) if count == 1 else None
        if deep is not None:
            return [upright(deep, _orientation(image))]
        frames = ImageSequence.Iterator(image) if count > 1 else [image]
        return [upright(as_shown(frame, changes), _orientation(frame)) for frame in frames]


def _with_sixteen_bits(image: Any, stream: IO[bytes], changes: set[str]) -> Floats | None:
    """Of a PNG or a PPM with several bands, Pillow would keep only eight. None for any other image."""
    if image.format not in ("PNG", "PPM") or len(image.getbands()) == 1:
        return None
    decoder, _, start, layout = image.tile[0]
    if image.format == "PNG" and layout.endswith(";16B"):
        import imagecodecs  # Slow to import.

        stream.seek(0)
        pixels = imagecodecs.png_decode(stream.read())
        return pixels if pixels.shape[2] == 3 else over_a_ground(pixels, changes)
    if decoder in ("ppm", "ppm_plain") and layout[-1] > 255:
        stream.seek(start)
        data = stream.read()
        shape = (image.height, image.width, 3)
        if decoder == "ppm":
            return np.frombuffer(data, ">u2", np.prod(shape)).astype(np.uint16).reshape(shape)
        return np.array(re.sub(rb"#.*", b"", data).split(), np.uint16).reshape(shape)
    return None


def in_grey(image: Floats) -> Floats:
    """By Pillow's weights for the colours, or else as the mean of the bands."""
    if image.ndim == 2:
        return image
    is_rgb = image.shape[2] == 3 and image.dtype == np.uint8
    return np.asarray(Image.fromarray(image).convert("F")) if is_rgb else image.mean(axis=2)


def resized(image: Floats, size: Size) -> Floats:
    if image.shape[:2] == size:
        return image
    if image.ndim == 3:
        return np.stack([resized(band, size) for band in np.moveaxis(image, -1, 0)], axis=-1)
    return np.asarray(Image.fromarray(image.astype(np.float32)).resize(size[::-1], Image.Resampling.BILINEAR))


def stacked(source: object, images: list[Floats], names: Sequence[str], changes: set[str]) -> Floats:
    """Of one size. Among coloured images, a grey one has its level in every colour, and a fourth band is padding."""
    depths = {image.shape[2]: name for image, name in zip(images, names, strict=True) if image.ndim == 3}
    if depths.keys() == {3, 4}:
        changes.add(f"Some images, such as {depths.pop(4)}, have a fourth band that the rest lack. It was left out.")
        images = [image[..., :3] if image.ndim == 3 else image for image in images]
    if len(depths) > 1:
        examples = " and with ".join(f"{depth} bands ({name})" for depth, name in sorted(depths.items()))
        raise InputError(f"{source} holds images with {examples}.")
    shape = (*images[0].shape[:2], *depths)
    check_size(source, (len(images), *shape))
    return np.stack([np.broadcast_to(np.atleast_3d(image), shape) for image in images] if depths else images)


def check_same_size(source: object, image: Floats, first_source: object, first: Floats) -> None:
    if image.shape[:2] != first.shape[:2]:
        sizes = [f"{each.shape[1]} x {each.shape[0]}" for each in (image, first)]
        raise InputError(f"{source} is {sizes[0]} pixels, but {first_source} is {sizes[1]}. All must be one size.")


def read_image_file(source: Source, keeps_colour: bool = False) -> Contents:
    changes: set[str] = set()
    with source.file.open("rb") as stream:
        frames = read_frames(source, stream, changes)
    for number, frame in enumerate(frames, 1):
        check_same_size(f"{source}, frame {number},", frame, "frame 1", frames[0])
    names = [f"frame {number}" for number in range(1, len(frames) + 1)]
    values = stacked(source, frames if keeps_colour else [in_grey(frame) for frame in frames], names, changes)
    return Contents(values, str(source), notes=sorted(changes))
