"""Every TIFF, by one decoder: a picture, several frames, or one scene in several bands as GDAL writes it."""

import logging
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree

import numpy as np
import tifffile
from PIL import Image

from ssc_cli.core.arrays import Flags, Floats
from ssc_cli.datasets.files import Source, check_size
from ssc_cli.datasets.images.pictures import ON_ITS_SIDE, as_shown, over_a_ground, upright
from ssc_cli.datasets.variables import Variable, kind_of, without_no_data
from ssc_cli.errors import InputError

SIGNATURE = rb"II[*+]\0|MM\0[*+]"
_ALPHA = (tifffile.EXTRASAMPLE.ASSOCALPHA, tifffile.EXTRASAMPLE.UNASSALPHA)
_KIND = tifffile.PHOTOMETRIC
# Pillow's names for colours that need converting.
_MODES = {_KIND.SEPARATED: "CMYK", _KIND.YCBCR: "YCbCr", _KIND.CIELAB: "LAB"}
# The fraction of the pixels at which real transparency is all or nothing: on a map, and in a picture with soft edges.
_SHARP_ALPHA = 0.8
_SOFT_ALPHA = 0.1
logging.getLogger("tifffile").setLevel(logging.CRITICAL)  # It logs the damage that we report.


def is_scene(file: Path) -> bool:
    """Ordinary pictures, in grey or in colour and perhaps with transparency, are not."""
    with tifffile.TiffFile(file) as tiff:
        page = tiff.pages.first
        bands = len(_plain_bands(page))
        is_colour = page.photometric != _KIND.MINISBLACK and bands <= 4 and not page.extrasamples
        has_frames = len(_images(tiff)) > 1 or _is_a_stack_of_one_page(tiff)
        is_picture = bands == 1 or (
            (is_colour or page.extrasamples in [(kind,) for kind in _ALPHA]) and not page.is_geotiff
        )
        return not is_picture and not has_frames


def _plain_bands(page: Any) -> list[int]:
    """Those that are not tagged as transparency."""
    extras = enumerate(page.extrasamples, page.samplesperpixel - len(page.extrasamples))
    transparency = {band for band, kind in extras if kind in _ALPHA}
    return [band for band in range(page.samplesperpixel) if band not in transparency]


def _images(tiff: tifffile.TiffFile) -> list[tuple[Any, list[Any]]]:
    """Each image's page, with the masks that follow it. An overview is only a smaller copy."""
    pages = [page for page in (each.aspage() for each in tiff.pages) if not page.is_reduced] or [tiff.pages.first]
    starts = [place for place, page in enumerate(pages) if not page.is_mask] or [0]
    stops = [*starts[1:], len(pages)]
    return [(pages[start], pages[start + 1 : stop]) for start, stop in zip(starts, stops, strict=True)]


def _is_a_stack_of_one_page(tiff: tifffile.TiffFile) -> bool:
    """ImageJ describes only the first frame of a large stack, and puts the others' pixels straight after it."""
    return len(tiff.pages) == 1 and tiff.series[0].is_truncated


def list_variables(source: Source) -> list[Variable]:
    """The scene is loaded at once, because only its values show whether a band is really transparency."""
    notes: list[str] = []
    with tifffile.TiffFile(source.file) as tiff:
        page, masks = _images(tiff)[0]
        check_size(source, page.shape)
        _check_compression(source, page)
        cube = _measurements(_stored(page), page, masks, notes)
    for ending in (".msk", ".aux.xml"):
        beside = source.name.with_name(source.name.name + ending)
        if beside.exists():
            notes.append(f"{beside.name} was not read, so any mask or scale in it was not applied.")
    return [Variable("scene", cube.shape, kind_of(cube.dtype), lambda: cube, "pixels", notes=tuple(notes))]


def shown_size(stream: IO[bytes]) -> tuple[int, int]:
    """The height and width of its first image, from the header alone."""
    with tifffile.TiffFile(stream) as tiff:
        page, _ = _images(tiff)[0]
        size = (page.imagelength, page.imagewidth)
        return size[::-1] if page.tags.valueof("Orientation") in ON_ITS_SIDE else size


def read_frames(source: object, stream: IO[bytes], changes: set[str]) -> list[Floats]:
    frames = []
    with tifffile.TiffFile(stream) as tiff:
        images = _images(tiff)
        _check_whole(tiff)
        check_size(source, (len(images), *images[0][0].shape))
        for stored, page, masks in _frames(source, tiff, images):
            if _is_a_picture(stored, page, masks):
                pixels = _picture(stored, page, changes)
            else:
                notes: list[str] = []
                pixels = _measurements(stored, page, masks, notes)
                changes.update(notes)
            pixels = pixels[..., 0] if pixels.shape[2:] == (1,) else pixels
            frames.append(upright(pixels, page.tags.valueof("Orientation")))
    return frames


def _frames(
    source: object, tiff: tifffile.TiffFile, images: list[tuple[Any, list[Any]]]
) -> Iterator[tuple[Any, Any, list[Any]]]:
    """Each frame's values, with its page and masks."""
    for page, masks in images:
        _check_compression(source, page)
        if _is_a_stack_of_one_page(tiff):
            check_size(source, tiff.series[0].shape)
            for values in tiff.series[0].asarray().reshape(-1, *page.shape):
                yield _bands_last(values, page), page, masks
        else:
            yield _stored(page), page, masks


def _check_compression(source: object, page: Any) -> None:
    if page.compression not in tifffile.TIFF.DECOMPRESSORS:
        name = getattr(page.compression, "name", page.compression)
        raise InputError(
            f"{source} is compressed with {name}, which these versions cannot decode. "
            "Try: pip install --upgrade tifffile imagecodecs"
        )


def _check_whole(tiff: tifffile.TiffFile) -> None:
    """tifffile only logs it when a cut file loses pages."""
    tiff.filehandle.seek(tiff.pages.next_page_offset)
    (next_page,) = struct.unpack(tiff.tiff.offsetformat, tiff.filehandle.read(tiff.tiff.offsetsize))
    if next_page:
        raise ValueError("some of its pages are missing")


def _stored(page: Any) -> Any:
    """(height, width, bands)"""
    values = _bands_last(page.asarray(), page)
    if page.compression == tifffile.COMPRESSION.LERC and values.dtype.kind == "f":
        values[_lerc_gaps(page, values.shape)] = np.nan
    return values


def _lerc_gaps(page: Any, shape: tuple[int, ...]) -> Flags:
    """LERC keeps NaN in a mask of its own, which tifffile passes over."""
    import imagecodecs  # Slow to import.

    gaps = np.zeros(shape, bool)
    for data, index in page.parent.filehandle.read_segments(page.dataoffsets, page.databytecounts):
        masks = imagecodecs.lerc_decode(data, masks=True)[1] if data else None
        if masks is not None:
            _, (band, _, top, left, _), (_, height, width, bands) = page.decode(None, index)
            segment = gaps[top : top + height, left : left + width, band : band + bands]
            is_valid = np.moveaxis(masks.reshape(-1, *masks.shape[-2:]), 0, -1)
            segment |= ~is_valid[: segment.shape[0], : segment.shape[1]]
    return gaps


def _bands_last(values: Any, page: Any) -> Any:
    return np.moveaxis(values, page.axes.index("S"), -1) if "S" in page.axes else values[..., None]


def _is_a_picture(stored: Any, page: Any, masks: list[Any]) -> bool:
    """Whether its values are to be shown, and are no measurements."""
    if page.photometric == _KIND.PALETTE or page.photometric in _MODES:
        return True
    if masks or page.is_geotiff or "GDAL_NODATA" in page.tags or "GDAL_METADATA" in page.tags:
        return False
    colours = 3 if page.photometric == _KIND.RGB else 1
    if len(_plain_bands(page)) != colours or stored.shape[2] > colours + 1:
        return False
    return stored.shape[2] == colours or _share_at_the_extremes(stored[..., -1]) >= _SOFT_ALPHA


def _picture(stored: Any, page: Any, changes: set[str]) -> Floats:
    if page.photometric == _KIND.PALETTE:
        colours = (page.colormap.T >> 8).astype(np.uint8)[stored[..., 0].astype(int)]
        stored = np.dstack([colours, stored[..., 1:].astype(np.uint8)])
    elif page.bitspersample < 8:
        stored = stored.astype(np.uint8) * (255 // (2**page.bitspersample - 1))
    if page.photometric == _KIND.MINISWHITE and stored.dtype.kind == "u":
        white = 2 ** max(page.bitspersample, 8) - 1
        stored = np.dstack([white - stored[..., 0], stored[..., 1:]])
    if stored.dtype != np.uint8:
        return over_a_ground(stored, changes) if page.extrasamples else stored
    mode = ("L", "LA", "RGB", "RGBA")[min(stored.shape[2], 4) - 1]
    is_rgb_already = page.photometric == _KIND.YCBCR and page.compression in (6, 7)  # JPEG's decoder converts it.
    if page.photometric in _MODES and not is_rgb_already:
        mode = _MODES[page.photometric]
    bands = stored[..., : Image.getmodebands(mode)]
    is_premultiplied = mode == "RGBA" and tifffile.EXTRASAMPLE.ASSOCALPHA in page.extrasamples
    image = Image.frombytes(mode, bands.shape[1::-1], bands.tobytes(), "raw", "RGBa" if is_premultiplied else mode)
    return as_shown(image, changes)


def _measurements(stored: Any, page: Any, masks: list[Any], notes: list[str]) -> Floats:
    """With GDAL's scales applied, and NaN for what it marks as missing."""
    bands, is_hidden = _bands_and_hidden_pixels(stored, _plain_bands(page), notes)
    for mask in masks:
        is_hidden |= _stored(mask)[..., 0] == 0
    cube = stored[..., bands]
    no_data = page.tags.valueof("GDAL_NODATA")
    if no_data is not None:
        cube = without_no_data(cube, [float(no_data)])
    metadata = page.tags.valueof("GDAL_METADATA") or ""
    scales = _by_band(metadata, "scale", bands, 1)
    offsets = _by_band(metadata, "offset", bands, 0)
    if (scales != 1).any() or offsets.any():
        cube = cube * scales + offsets
        notes.append("The bands' scales and offsets were applied.")
    if is_hidden.any():
        cube = np.where(is_hidden[..., None], np.nan, cube)
        notes.append("Masked or transparent pixels count as missing.")
    return cube


def _bands_and_hidden_pixels(stored: Any, plain: list[int], notes: list[str]) -> tuple[list[int], Flags]:
    """GDAL tags any fourth band of bytes as alpha, even infrared."""
    bands = []
    is_hidden = np.zeros(stored.shape[:2], bool)
    for band in range(stored.shape[2]):
        values = stored[..., band]
        if band in plain:
            bands.append(band)
        elif _share_at_the_extremes(values) >= _SHARP_ALPHA:
            is_hidden |= values == 0
        else:
            bands.append(band)
            notes.append(f"Band {band + 1} is tagged as transparency, but looks like a measurement, so it is used.")
    return bands, is_hidden


def _share_at_the_extremes(values: Any) -> float:
    return float(np.mean((values == 0) | (values == values.max())))


def _by_band(metadata: str, role: str, bands: list[int], default: float) -> Floats:
    """From GDAL's items, such as <Item name="SCALE" sample="0" role="scale">0.5</Item>."""
    items = ElementTree.fromstring(metadata).findall(f"Item[@role='{role}']") if metadata else []
    given = {int(item.attrib["sample"]): float(item.text or default) for item in items}
    return np.array([given.get(band, default) for band in bands])
