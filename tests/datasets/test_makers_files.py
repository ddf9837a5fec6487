"""Files that the formats' own libraries wrote, so that the tests do not share the reader's assumptions."""

import gzip
from pathlib import Path

import numpy as np
import pytest
from helpers import h5py
from scipy import io, sparse
from writers import read

from ssc_cli.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore:Dataset has no geotransform", "ignore:numpy.ndarray size changed")
CUBE = np.random.default_rng(2).integers(1, 250, (5, 6, 4))
PIXELS = CUBE.reshape(30, 4)


def netcdf(kind, values, **attributes):
    pytest.importorskip("h5py")
    netCDF4 = pytest.importorskip("netCDF4")
    with netCDF4.Dataset("d.nc", "w") as file:
        file.createDimension("place", 30)
        file.createDimension("time", 4)
        variable = file.createVariable("v", kind, ["place", "time"])
        variable[:] = values
        variable.setncatts(attributes)
    with netCDF4.Dataset("d.nc") as file:
        return file["v"][:].astype(float).filled(np.nan)


@pytest.mark.parametrize("kind", ["f4", "f8", "i2", "u2", "i4", "u4", "i8", "u8"])
def test_netcdfs_default_fill_is_missing(kind):
    expected = netcdf(kind, np.ma.masked_greater(PIXELS, 240))
    assert np.isnan(expected).any()
    np.testing.assert_array_equal(read("d.nc", missing="mean").points, expected)


@pytest.mark.parametrize(
    "limits", [{"valid_range": np.int16([10, 230])}, {"valid_min": np.int16(20)}, {"valid_max": np.int16(200)}]
)
def test_netcdfs_valid_range_is_of_the_packed_values(limits):
    expected = netcdf("i2", PIXELS, scale_factor=0.5, add_offset=300.0, **limits)
    assert np.isnan(expected).any()
    np.testing.assert_array_equal(read("d.nc", missing="mean").points, expected)


def test_plain_hdf5_has_no_default_fill():
    with h5py.File("d.h5", "w") as file:
        file["v"] = np.where(PIXELS > 240, 65535, PIXELS).astype("u2")
    assert read("d.h5").points.max() == 65535


def test_netcdf_coordinates_are_neither_labels_nor_points():
    pytest.importorskip("h5py")
    netCDF4 = pytest.importorskip("netCDF4")
    with netCDF4.Dataset("d.nc", "w") as file:
        for name, size in zip(("y", "x", "band"), CUBE.shape, strict=True):
            file.createDimension(name, size)
        file.createVariable("y", "i4", ["y"])[:] = range(5)
        file.createVariable("latitude", "f4", ["y", "x"])[:] = CUBE[..., 0]
        file.createVariable("v", "f4", ["y", "x", "band"])[:] = CUBE
        file["v"].coordinates = "latitude"
    data = read("d.nc", points_in="pixels")
    assert data.truth is None and data.points.tolist() == PIXELS.tolist()


def geotiff(cube, kind="uint8", **options):
    rasterio = pytest.importorskip("rasterio")
    where = {"crs": "EPSG:32633", "transform": rasterio.Affine(30, 0, 0, 0, -30, 0)}
    file = rasterio.open("d.tif", "w", "GTiff", 6, 5, cube.shape[2], dtype=kind, **where, **options)
    file.write(np.moveaxis(cube, -1, 0))
    return file


def test_a_fourth_band_of_bytes_is_a_band_though_gdal_calls_it_alpha():
    geotiff(CUBE).close()
    data = read("d.tif")
    assert data.points.tolist() == PIXELS.tolist() and "Band 4 is tagged as transparency" in " ".join(data.notes)


@pytest.mark.parametrize("how", ["alpha", "mask"])
def test_hidden_pixels_are_missing(how):
    is_shown = CUBE[..., 3] > 60
    with geotiff(np.dstack([CUBE[..., :3], 255 * is_shown]) if how == "alpha" else CUBE[..., :3]) as file:
        if how == "mask":
            file.write_mask(is_shown)
    with pytest.raises(InputError, match="--missing"):
        read("d.tif")
    assert read("d.tif", missing="drop-points").points.tolist() == CUBE[is_shown, :3].tolist()


def test_geotiff_scales_and_offsets_are_applied_and_a_file_beside_is_named():
    with geotiff(CUBE, "int16", compress="deflate") as file:
        file.scales = (1, 0.5, 2, 1)
        file.offsets = (0, 0, -3, 7)
    Path("d.tif.msk").touch()
    data = read("d.tif")
    assert data.points.tolist() == (PIXELS * [1, 0.5, 2, 1] + [0, 0, -3, 7]).tolist()
    assert "d.tif.msk was not read" in " ".join(data.notes)


def envi(**metadata):
    pytest.importorskip("spectral").envi.save_image("d.hdr", CUBE, dtype=np.int16, interleave="bil", metadata=metadata)


def test_envis_bad_bands_and_gains_are_applied_and_the_rest_is_said():
    envi(**{"bbl": [1, 0, 1, 1], "data gain values": [2, 9, 0.5, 1], "reflectance scale factor": 100})
    data = read("d.hdr")
    assert data.points.tolist() == (PIXELS[:, [0, 2, 3]] * [2, 0.5, 1]).tolist()
    assert "'reflectance scale factor' was not applied" in " ".join(data.notes)


def test_compressed_envi_by_either_of_its_files():
    envi(**{"file compression": 1})
    Path("d.img").write_bytes(gzip.compress(Path("d.img").read_bytes()))
    assert read("d.hdr").points.tolist() == read("d.img").points.tolist() == PIXELS.tolist()


@pytest.mark.parametrize("name", ["outs", "d.h5"])
def test_cell_rangers_antibody_counts_are_left_out(name):
    kinds = ["Gene Expression", "Antibody Capture", "Gene Expression", "Gene Expression"]
    matrix = sparse.csc_matrix(PIXELS.T)
    barcodes = [f"AC{cell}-1" for cell in range(30)]
    Path("outs").mkdir()
    io.mmwrite("outs/matrix.mtx", matrix)
    Path("outs/barcodes.tsv").write_text("\n".join(barcodes))
    Path("outs/features.tsv").write_text("".join(f"id\tname\t{kind}\n" for kind in kinds))
    with h5py.File("d.h5", "w") as file:
        parts = {part: getattr(matrix, part) for part in ("data", "indices", "indptr", "shape")}
        for part, values in (parts | {"barcodes": barcodes, "features/feature_type": kinds}).items():
            file[f"matrix/{part}"] = values
    data = read(name)
    assert data.points.tolist() == PIXELS[:, [0, 2, 3]].tolist() and "Antibody Capture" in " ".join(data.notes)
