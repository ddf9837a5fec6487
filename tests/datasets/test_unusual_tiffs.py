"""TIFFs that GDAL, ImageJ and scanners write."""

from pathlib import Path

import numpy as np
import pytest
import tifffile

from ssc_cli.datasets.formats import tiff
from ssc_cli.datasets.images.frames import read_frames
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.reader import read_dataset
from ssc_cli.errors import InputError

RNG = np.random.default_rng(0)


def frames(path):
    with Path(path).open("rb") as stream:
        return np.array(read_frames(path, stream, set()))


def test_an_untagged_fourth_channel_among_colour_images_is_left_out():
    colours = RNG.integers(0, 255, (4, 6, 5, 4), np.uint8)
    Path("d").mkdir()
    for number, image in enumerate(colours[:3]):
        tifffile.imwrite(f"d/{number}.tif", image[..., :3], photometric="rgb")
    tifffile.imwrite("d/3.tif", colours[3], photometric="rgb", extrasamples=[0])
    data = read_dataset(Path("d"), ReadOptions())
    np.testing.assert_array_equal(data.points, colours[..., :3].reshape(4, -1))
    assert "3.tif" in " ".join(data.notes)
    tifffile.imwrite("d/3.tif", np.dstack([colours[3]] * 2), photometric="minisblack", planarconfig="contig")
    with pytest.raises(InputError, match=r"8 bands \(3.tif\)"):
        read_dataset(Path("d"), ReadOptions())


@pytest.mark.filterwarnings("ignore:Dataset has no geotransform")
@pytest.mark.parametrize("layout", [{"interleave": "pixel"}, {"interleave": "band", "tiled": True, "blockxsize": 16}])
def test_lerc_keeps_its_gaps(layout):
    rasterio = pytest.importorskip("rasterio")
    cube = RNG.uniform(1, 9, (3, 40, 35)).astype(np.float32)
    cube[:, RNG.random((40, 35)) < 0.1] = np.nan
    size = {"width": 35, "height": 40, "count": 3, "blockysize": 16}
    with rasterio.open("a.tif", "w", dtype="float32", nodata=np.nan, compress="lerc", **size, **layout) as file:
        file.write(cube)
    np.testing.assert_array_equal(frames("a.tif")[0], np.moveaxis(cube, 0, -1))


def test_sixteen_bits_where_white_is_zero_are_inverted():
    levels = RNG.integers(0, 2**16, (6, 5), np.uint16)
    tifffile.imwrite("a.tif", levels, photometric="miniswhite")
    np.testing.assert_array_equal(frames("a.tif")[0], 65535 - levels)


def test_an_imagej_stack_with_one_directory_gives_every_frame():
    stack = RNG.integers(0, 2**16, (5, 8, 7), np.uint16)
    tifffile.imwrite("a.tif", stack, imagej=True, truncate=True)
    np.testing.assert_array_equal(frames("a.tif"), stack)


def test_a_compression_that_this_version_lacks_says_what_to_upgrade(monkeypatch):
    tifffile.imwrite("a.tif", np.eye(8, dtype=np.uint8), compression="zlib")
    monkeypatch.setattr(tiff.tifffile.TIFF, "DECOMPRESSORS", {})
    with pytest.raises(InputError, match=r"a\.tif is compressed .* --upgrade tifffile"):
        frames("a.tif")
