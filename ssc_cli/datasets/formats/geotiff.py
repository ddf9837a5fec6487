"""A TIFF that holds one scene in several bands, as satellites and GDAL write them."""

import logging
from pathlib import Path
from typing import Any

import numpy as np
import tifffile

from ssc_cli.datasets.files import Source
from ssc_cli.datasets.variables import NUMBERS, Variable, kind_of, without_no_data
from ssc_cli.errors import InputError

_ALPHA = (tifffile.EXTRASAMPLE.ASSOCALPHA, tifffile.EXTRASAMPLE.UNASSALPHA)
logging.getLogger("tifffile").setLevel(logging.CRITICAL)  # It logs the damage that we report.


def is_scene(file: Path) -> bool:
    """Ordinary pictures, in grey or in colour and perhaps with transparency, are not."""
    with tifffile.TiffFile(file) as tiff:
        page = tiff.pages.first
        bands = len(_bands(page))
        is_colour = page.photometric != tifffile.PHOTOMETRIC.MINISBLACK and bands <= 4 and not page.extrasamples
        has_frames = any(not other.subfiletype for other in tiff.pages[1:2])  # Overviews and masks have a type.
        is_picture = bands == 1 or (
            (is_colour or page.extrasamples in [(kind,) for kind in _ALPHA]) and not page.is_geotiff
        )
        return not is_picture and not has_frames


def _bands(page: Any) -> list[int]:
    extras = enumerate(page.extrasamples, page.samplesperpixel - len(page.extrasamples))
    transparency = {band for band, kind in extras if kind in _ALPHA}
    return [band for band in range(page.samplesperpixel) if band not in transparency]


def list_variables(source: Source) -> list[Variable]:
    with tifffile.TiffFile(source.file) as tiff:
        page = tiff.pages.first
        bands = _bands(page)
        shape = (page.imagelength, page.imagewidth, len(bands))
        kind = kind_of(np.dtype(page.dtype)) if page.dtype else NUMBERS

    def read() -> Any:
        with tifffile.TiffFile(source.file) as tiff:
            page = tiff.pages.first
            cube = np.moveaxis(_decoded(source, page), page.axes.index("S"), -1)[..., bands]
            no_data = page.tags.valueof("GDAL_NODATA")
        return cube if no_data is None else without_no_data(cube, [float(no_data)])

    return [Variable("scene", shape, kind, read, "pixels")]


def _decoded(source: Source, page: Any) -> Any:
    try:
        return page.asarray()
    except (ImportError, ValueError, NotImplementedError) as error:
        if isinstance(error, ImportError) or "imagecodecs" in str(error):  # tifffile has no type for this error.
            raise InputError(f"{source} is compressed in a way that needs a codec: pip install imagecodecs") from None
        raise
