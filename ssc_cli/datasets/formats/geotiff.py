"""A TIFF that holds one scene in several bands, as satellites and GDAL write them."""

import logging
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import tifffile

from ssc_cli.core.arrays import Flags, Floats
from ssc_cli.datasets.files import Source, check_size
from ssc_cli.datasets.variables import Variable, kind_of, without_no_data
from ssc_cli.errors import InputError

SIGNATURE = rb"II[*+]\0|MM\0[*+]"  # of any TIFF
_ALPHA = (tifffile.EXTRASAMPLE.ASSOCALPHA, tifffile.EXTRASAMPLE.UNASSALPHA)
_AT_THE_EXTREMES = 0.8  # of the pixels
logging.getLogger("tifffile").setLevel(logging.CRITICAL)  # It logs the damage that we report.


def is_scene(file: Path) -> bool:
    """Ordinary pictures, in grey or in colour and perhaps with transparency, are not."""
    with tifffile.TiffFile(file) as tiff:
        page = tiff.pages.first
        bands = len(plain_bands(page))
        is_colour = page.photometric != tifffile.PHOTOMETRIC.MINISBLACK and bands <= 4 and not page.extrasamples
        has_frames = any(not other.subfiletype for other in tiff.pages[1:2])  # Overviews and masks have a type.
        is_picture = bands == 1 or (
            (is_colour or page.extrasamples in [(kind,) for kind in _ALPHA]) and not page.is_geotiff
        )
        return not is_picture and not has_frames


def plain_bands(page: Any) -> list[int]:
    """Those that are not tagged as transparency."""
    extras = enumerate(page.extrasamples, page.samplesperpixel - len(page.extrasamples))
    transparency = {band for band, kind in extras if kind in _ALPHA}
    return [band for band in range(page.samplesperpixel) if band not in transparency]


def list_variables(source: Source) -> list[Variable]:
    """The scene is loaded at once, because only its values show whether a band is really transparency."""
    with tifffile.TiffFile(source.file) as tiff:
        page = tiff.pages.first
        check_size(source, page.shape)
        stored = np.moveaxis(decoded(source, page), page.axes.index("S"), -1)
        notes: list[str] = []
        bands, is_hidden = _bands_and_hidden_pixels(stored, plain_bands(page), notes)
        for mask in tiff.pages[1:]:
            if mask.is_mask and not mask.is_reduced:
                is_hidden |= decoded(source, mask) == 0
        no_data = page.tags.valueof("GDAL_NODATA")
        metadata = page.tags.valueof("GDAL_METADATA") or ""

    cube = stored[..., bands]
    if no_data is not None:
        cube = without_no_data(cube, [float(no_data)])
    scales = _by_band(metadata, "scale", bands, 1)
    offsets = _by_band(metadata, "offset", bands, 0)
    if (scales != 1).any() or offsets.any():
        cube = cube * scales + offsets
        notes.append("The bands' scales and offsets were applied.")
    if is_hidden.any():
        cube = np.where(is_hidden[..., None], np.nan, cube)
        notes.append(f"Masked or transparent pixels count as missing: {is_hidden.sum():,}.")
    for ending in (".msk", ".aux.xml"):
        beside = source.name.with_name(source.name.name + ending)
        if beside.exists():
            notes.append(f"{beside.name} was not read, so any mask or scale in it was not applied.")
    return [Variable("scene", cube.shape, kind_of(cube.dtype), lambda: cube, "pixels", notes=tuple(notes))]


def _bands_and_hidden_pixels(stored: Any, plain: list[int], notes: list[str]) -> tuple[list[int], Flags]:
    """GDAL tags any fourth band of bytes as alpha, even infrared. Real alpha is nearly all at its two extremes."""
    bands = []
    is_hidden = np.zeros(stored.shape[:2], bool)
    for band in range(stored.shape[2]):
        values = stored[..., band]
        if band in plain:
            bands.append(band)
        elif np.mean((values == 0) | (values == values.max())) >= _AT_THE_EXTREMES:
            is_hidden |= values == 0
        else:
            bands.append(band)
            notes.append(f"Band {band + 1} is tagged as transparency, but looks like a measurement, so it is used.")
    return bands, is_hidden


def _by_band(metadata: str, role: str, bands: list[int], default: float) -> Floats:
    """From GDAL's items, such as <Item name="SCALE" sample="0" role="scale">0.5</Item>."""
    items = ElementTree.fromstring(metadata).findall(f"Item[@role='{role}']") if metadata else []
    given = {int(item.attrib["sample"]): float(item.text or default) for item in items}
    return np.array([given.get(band, default) for band in bands])


def decoded(source: object, page: Any) -> Any:
    try:
        return page.asarray()
    except (ImportError, ValueError, NotImplementedError) as error:
        if isinstance(error, ImportError) or "imagecodecs" in str(error):  # tifffile has no type for this error.
            raise InputError(f"{source} is compressed in a way that needs a codec: pip install imagecodecs") from None
        raise
