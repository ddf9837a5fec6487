"""One file of images to arrays of (height, width), with the colours or bands last if there are any."""

import re
import warnings
from typing import IO, Any

import numpy as np
import tifffile
from PIL import ExifTags, Image, ImageOps, ImageSequence

from ssc_cli.core.arrays import Floats
from ssc_cli.datasets.dataset import Contents
from ssc_cli.datasets.files import Source, check_size
from ssc_cli.datasets.formats import geotiff
from ssc_cli.errors import InputError

Size = tuple[int, int]  # height and width

_ON_ITS_SIDE = (5, 6, 7, 8)  # values of the orientation tag
_FLIPS = {2: (1,), 3: (0, 1), 4: (0,), 6: (1,), 7: (0, 1), 8: (0,)}  # the axes to reverse, once it is upright


def read_frames(source: object, stream: IO[bytes], changes: set[str], wanted: Size | None = None) -> list[Floats]:
    """`changes` gains a note for whatever was flattened. A JPEG may come smaller, but no smaller than `wanted`.

    It takes a stream, as Pillow scrambles some TIFFs by path.
    """
    try:
        frames = _deep_tiff_frames(source, stream, changes)
        stream.seek(0)
        return frames or _pillow_frames(source, stream, changes, wanted)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # The decoders raise many kinds.
        cause = "its format is unknown" if isinstance(error, Image.UnidentifiedImageError) else error
        raise InputError(f"{source} is truncated or is not a readable image ({cause}).") from None


def _opened(stream: IO[bytes]) -> Image.Image:
    with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
        return Image.open(stream)


def _is_tiff(stream: IO[bytes]) -> bool:
    head = stream.read(4)
    stream.seek(0)
    return re.match(geotiff.SIGNATURE, head) is not None


def stated_size(stream: IO[bytes]) -> Size:
    """From the header alone."""
    if _is_tiff(stream):
        with tifffile.TiffFile(stream) as tiff:
            return tiff.pages.first.imagelength, tiff.pages.first.imagewidth
    with _opened(stream) as image:
        is_turned = image.format != "PNG" and image.getexif().get(ExifTags.Base.Orientation) in _ON_ITS_SIDE
        return image.size if is_turned else (image.height, image.width)


def _deep_tiff_frames(source: object, stream: IO[bytes], changes: set[str]) -> list[Floats]:
    """None unless it is a TIFF with more bits or bands than Pillow keeps."""
    if not _is_tiff(stream):
        return []
    with tifffile.TiffFile(stream) as tiff:
        first = tiff.pages.first
        bands = geotiff.plain_bands(first)
        has_many_bands = len(bands) > (1 if first.photometric == tifffile.PHOTOMETRIC.MINISBLACK else 3)
        is_plain_grey = first.samplesperpixel == 1 and first.dtype not in (np.float16, np.float64)
        is_shallow = first.dtype == np.uint8 and (not has_many_bands or not first.extrasamples)
        if is_plain_grey or is_shallow:
            return []
        pages = [page.aspage() for page in tiff.pages]
        check_size(source, (len(pages), *first.shape))
        if len(bands) < first.samplesperpixel:
            changes.add("The transparency of TIFFs with over 8 bits was not applied.")
        return [_upright(source, page, bands) for page in pages if not (page.is_reduced or page.is_mask)]


def _upright(source: object, page: Any, bands: list[int]) -> Floats:
    pixels = geotiff.decoded(source, page)
    if "S" in page.axes:
        pixels = np.moveaxis(pixels, page.axes.index("S"), -1)[..., bands if len(bands) > 1 else 0]
    orientation = page.tags.valueof("Orientation", 1)
    return np.flip(pixels.swapaxes(0, 1) if orientation in _ON_ITS_SIDE else pixels, _FLIPS.get(orientation, ()))


def _pillow_frames(source: object, stream: IO[bytes], changes: set[str], wanted: Size | None) -> list[Floats]:
    with _opened(stream) as image:
        # A camera's JPEG may carry a preview as a second frame.
        with warnings.catch_warnings(action="error"):  # Pillow only warns when a cut file loses frames.
            count = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
        if wanted:
            image.draft(None, (2 * max(wanted),) * 2)
        check_size(source, (count, *image.size))
        if image.format == "PNG" and count == 1 and image.tile[0][3] == "RGB;16B":  # type: ignore[attr-defined]
            return [256 * np.asarray(image, np.uint16) + _low_bytes(stream)]
        frames = ImageSequence.Iterator(image) if count > 1 else [image]
        return [_pixels(ImageOps.exif_transpose(frame), changes) for frame in frames]


def _low_bytes(stream: IO[bytes]) -> Floats:
    """Pillow keeps only the high byte of a 16-bit colour PNG. Told that the bytes are swapped, it keeps the other."""
    stream.seek(0)
    image: Any = _opened(stream)
    (tile,) = image.tile
    image.tile = [tile._replace(args="RGB;16L")]
    return np.asarray(image)


def _pixels(image: Image.Image, changes: set[str]) -> Floats:
    """As a viewer shows them. A picture whose three colours are equal is grey."""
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
    if image.mode in ("1", "L", "F") or image.mode.startswith("I"):
        return np.asarray(image.convert("F"))
    colours = np.asarray(image if image.mode == "RGB" else image.convert("RGB"))
    red, green, blue = np.moveaxis(colours, -1, 0)
    return red.astype(np.float32) if np.array_equal(red, green) and np.array_equal(red, blue) else colours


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


def stacked(source: object, images: list[Floats]) -> Floats:
    """Of one size. Among coloured images, a grey one has its level in every colour."""
    depths = {image.shape[2] for image in images if image.ndim == 3}
    if len(depths) > 1:
        raise InputError(f"{source} holds images with {' and with '.join(map(str, sorted(depths)))} bands.")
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
    values = stacked(source, frames if keeps_colour else [in_grey(frame) for frame in frames])
    return Contents(values, str(source), notes=sorted(changes))
