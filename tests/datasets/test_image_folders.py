"""Folders of photographs as people have them."""

import importlib.util
import runpy
import struct
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tifffile
from helpers import ROOT, outlines, run
from PIL import Image
from writers import read

from ssc_cli.core.metrics import correct_clustering_rate as ccr
from ssc_cli.datasets.options import ReadOptions
from ssc_cli.datasets.reader import read_dataset
from ssc_cli.errors import InputError

RNG = np.random.default_rng(0)
DEEP = RNG.integers(0, 4096, (3, 6, 7, 3), dtype=np.uint16)


def save(pixels, path, size=None, **options):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    image = Image.fromarray(np.uint8(pixels))
    (image.resize(size) if size else image).save(path, **options)


def test_photos_of_several_sizes_are_brought_to_one():
    images, y = outlines(45)
    for number, image in enumerate(images):
        save(image, f"p/{y[number]}/{number}.jpg", [(40, 30), (90, 70), (30, 50), (48, 36), (400, 300)][number % 5])
    printed = run("cluster", "p", "-k", 3)
    assert "brought to 50 x 48 pixels" in printed and "CCR 1.000" in printed and "cluster_photos" not in printed
    assert read("p", image_shape="20x16").image_shape == (20, 16)
    with pytest.raises(InputError, match="the limit is"):
        read("p", image_shape="90000x90000")


def test_photos_too_large_to_hold_are_shrunk_for_every_method(monkeypatch):
    monkeypatch.setattr("ssc_cli.datasets.images.folder.MAX_VALUES", 10**7)
    for number, image in enumerate(outlines(6)[0]):
        save(image, f"p/{number}.jpg", (1600, 1200))
    assert read("p").image_shape == (55, 73)


def test_a_camera_held_upright_gives_one_size_too():
    exif = Image.Exif()
    exif[274] = 6
    for number, options in enumerate(({}, {}, {"exif": exif})):
        save(RNG.integers(0, 255, (8, 12)), f"p/{number}.jpg", **options)
    assert read("p").points.shape == (3, 96)


def test_colour_is_kept_and_a_grey_photo_joins_in():
    pictures = RNG.integers(0, 255, (3, 5, 4, 3))
    pictures[0] = pictures[0, ..., :1]
    for number, picture in enumerate(pictures):
        save(picture if number else picture[..., 0], f"p/{number}.png")
    data = read("p")
    assert data.image_shape == (5, 4, 3) and data.points.tolist() == pictures.reshape(3, -1).tolist()


@pytest.mark.parametrize(
    ("folders", "classes"),
    [
        ("Training/owl Training/wren Testing/owl val/wren", "owl owl wren wren"),
        ("owl/seg_train owl/seg_test wren/seg_train", "owl owl wren"),
        ("bus car train", "bus car train"),
        ("test/bus train/bus train/train", "bus bus train"),
        ("test train", None),
    ],
)
def test_folders_for_training_and_testing_are_no_classes(folders, classes):
    for folder in folders.split():
        save(np.eye(3), f"p/{folder}/a.png")
    truth = read("p").truth
    assert truth is None if classes is None else sorted(truth) == classes.split()


def test_all_broken_files_are_named_at_once():
    for number in range(30):
        save(RNG.integers(0, 255, (40, 40)), f"p/{number}.png")
    broken = {f"{number}.png": Path(f"p/{number}.png").read_bytes()[: 40 * number] for number in range(25)}
    for name, content in broken.items():
        Path("p", name).write_bytes(content)
    printed = run("cluster", "p", code=2)
    assert "25 of the images" in printed and all(f"{Path('p', name)} " in printed for name in broken)


@pytest.mark.parametrize("out", ["p", "p/kept/first"])
def test_our_own_results_are_passed_over(out):
    images, y = outlines(12)
    for number, image in enumerate(images):
        save(image, f"p/{y[number]}/{number}.png")
    Path("p/0/manifest.json").write_text('{"name": "of another program"}')
    for command, flags in (("cluster", ("-k", 3)), ("benchmark", ("--jobs", 1))) * 2:
        assert "12 points" in run(command, "p", "--method", "tsc", *flags, "--out", out)


@pytest.mark.parametrize(
    ("stack", "options"),
    [
        (DEEP, {"photometric": "rgb"}),
        (DEEP / 7, {"photometric": "rgb"}),
        (DEEP[..., 0] / 7, {}),
        (np.uint8(np.tile(DEEP, 2)), {"photometric": "minisblack", "planarconfig": "contig"}),
        (np.uint8(np.tile(DEEP, 2)[..., :4]), {"photometric": "rgb", "extrasamples": ["unspecified"]}),
    ],
    ids=["16-bit colour", "float colour", "float64", "six bands", "colour and infrared"],
)
def test_deep_tiffs_are_read_whole_and_upright(stack, options):
    Path("p").mkdir()
    for number, image in enumerate(stack):
        tifffile.imwrite(f"p/{number}.tif", np.rot90(image), extratags=[(274, "H", 1, 6, True)], **options)
    assert read("p").points.tolist() == stack.reshape(3, -1).tolist()


@pytest.mark.filterwarnings("ignore:Dataset has no geotransform")
def test_a_16_bit_colour_png_is_read_whole():
    rasterio = pytest.importorskip("rasterio")
    Path("p").mkdir()
    for number, image in enumerate(DEEP):
        with rasterio.open(f"p/{number}.png", "w", driver="PNG", height=6, width=7, count=3, dtype="uint16") as file:
            file.write(np.moveaxis(image, -1, 0))
    assert read("p").points.tolist() == DEEP.reshape(3, -1).tolist()


def test_a_doubtful_folder_points_to_the_example():
    for number in range(40):
        save(RNG.integers(0, 255, (12, 12, 3)), f"p/{number}.png")
    assert "examples/cluster_photos.py" in run("cluster", "p", "-k", 3)


def test_the_example_sorts_photographs(monkeypatch):
    if not all(map(importlib.util.find_spec, ("torch", "transformers"))):
        pytest.skip("the example needs torch and transformers, which are not dependencies of the project")
    from sklearn.datasets import load_sample_images

    for kind, photo in enumerate(load_sample_images().images):
        for number, (top, left) in enumerate(RNG.integers(0, 120, (12, 2))):
            save(photo[top : top + 300, left + 100 : left + 400], f"p/{kind}-{number}.jpg")
    Path("p/broken.jpg").touch()
    monkeypatch.setattr("sys.argv", ["cluster_photos.py", "p", "--clusters", "2"])
    runpy.run_path(str(ROOT / "examples/cluster_photos.py"))
    labels = pd.read_csv("photo_labels.csv")
    assert len(labels) == 24 and ccr(labels["file"].str[0], labels["cluster"]) == 1


def tiffs(stack, **options):
    Path("p").mkdir()
    for number, image in enumerate(stack):
        tifffile.imwrite(f"p/{number}.tif", image, **options)


@pytest.mark.parametrize("kind", ["f4", "i2", "i1", "u4"])
@pytest.mark.parametrize("compression", ["zlib", "lzw"])
def test_a_tiffs_values_are_as_stored(kind, compression):
    stack = ((DEEP[..., 0] - 2000.0) / 20 if kind != "u4" else DEEP[..., 0] * 2.0**20 + 1).astype(kind)
    tiffs(stack, byteorder=">", compression=compression)
    assert read("p").points.tolist() == stack.reshape(3, -1).tolist()


@pytest.mark.parametrize(
    ("mode", "compression"),
    [
        *[(mode, "tiff_lzw") for mode in ("1", "L", "LA", "P", "RGB", "RGBA", "CMYK", "LAB")],
        *[("1", "group4"), ("YCbCr", "raw"), ("YCbCr", "jpeg"), ("RGB", "jpeg"), ("L", "packbits")],
    ],
)
def test_a_picture_in_a_tiff_is_what_pillow_shows(mode, compression):
    Path("p").mkdir()
    Path("shown").mkdir()
    for number, pixels in enumerate(RNG.integers(0, 255, (2, 16, 24, 4), np.uint8)):
        pixels[:8, :, 3] = 255
        image = Image.fromarray(pixels if mode.endswith("A") else pixels[..., :3]).convert(mode)
        image.save(f"p/{number}.tif", compression=compression)
        with Image.open(f"p/{number}.tif") as saved:
            image = image if compression == "raw" else saved
            image.convert("RGBA" if mode.endswith("A") else "RGB").save(f"shown/{number}.png")
    np.testing.assert_allclose(read("p").points, read("shown").points, atol=2 * (compression == "jpeg"))


def by_gdal(stack, then=lambda file: None, driver="GTiff", **options):
    rasterio = pytest.importorskip("rasterio")
    Path("p").mkdir()
    _, height, width, count = stack.shape
    for number, image in enumerate(stack):
        size = {"height": height, "width": width, "count": count, "dtype": stack.dtype}
        name = f"p/{number}.{'tif' if driver == 'GTiff' else 'png'}"
        with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True), rasterio.open(name, "w", driver, **size, **options) as file:
            file.write(np.moveaxis(image, -1, 0))
            then(file)


@pytest.mark.filterwarnings("ignore:Dataset has no geotransform")
class TestWhatGdalWrites:
    def test_overviews_are_no_points_and_masks_and_no_data_are_missing(self):
        stack = RNG.integers(1, 255, (3, 32, 32, 1), np.uint8)
        stack[:, 0, 0] = 0
        by_gdal(
            stack,
            lambda file: (file.write_mask(np.arange(1024).reshape(32, 32) != 1), file.build_overviews([2])),
            nodata=0,
        )
        with pytest.raises(InputError, match="missing"):
            read("p")
        assert read("p", missing="drop-features").points.tolist() == stack.reshape(3, -1)[:, 2:].tolist()

    def test_infrared_is_not_taken_for_transparency(self):
        stack = RNG.integers(1, 255, (3, 8, 8, 4), np.uint8)
        by_gdal(stack)
        assert read("p").points.tolist() == stack.reshape(3, -1).tolist()

    @pytest.mark.parametrize("colours", [1, 3])
    def test_a_16_bit_png_with_alpha_keeps_its_low_bytes(self, colours):
        dim = DEEP[..., :colours] // 20
        by_gdal(np.concatenate([dim, np.full_like(dim[..., :1], 65535)], axis=-1), driver="PNG")
        assert read("p").points.tolist() == dim.reshape(3, -1).tolist()


def test_a_16_bit_ppm_is_read_whole():
    Path("p").mkdir()
    Path("p/0.ppm").write_bytes(b"P6 7 6 65535\n" + DEEP[0].astype(">u2").tobytes())
    Path("p/1.ppm").write_text("P3 7 6 4095\n" + " ".join(map(str, DEEP[1].ravel())))
    assert read("p").points.tolist() == DEEP[:2].reshape(2, -1).tolist()


def test_tiffs_on_their_side_have_the_size_that_they_show():
    tiffs(DEEP[:2, ..., 0])
    for number in (2, 3):
        tifffile.imwrite(f"p/{number}.tif", np.rot90(DEEP[2, ..., 0]), extratags=[(274, "H", 1, 6, True)])
    assert read("p").points.tolist() == DEEP[[0, 1, 2, 2], ..., 0].reshape(4, -1).tolist()


@pytest.mark.parametrize("tag", [(282, 2, 4, b"abc\0"), (306, 3, 1, b"\1\0\0\0"), (34665, 2, 4, b"abc\0")])
def test_a_tag_of_the_wrong_type_is_passed_over(tag):
    entries = [struct.pack("<HHI4s", *each) for each in ((274, 3, 1, b"\6\0\0\0"), tag)]
    for number in range(2):
        save(
            RNG.integers(0, 255, (8, 12)),
            f"p/{number}.jpg",
            exif=b"Exif\0\0II*\0\10\0\0\0\2\0" + b"".join(entries) + bytes(4),
        )
    assert read("p").image_shape == (12, 8)


def test_large_photos_of_one_size_are_shrunk_unless_every_pixel_is_asked_for():
    for number, image in enumerate(outlines(12)[0]):
        save(image, f"p/{number}.jpg", (1000, 750))
    assert read("p").image_shape == (54, 72)
    assert read_dataset(Path("p"), ReadOptions(), keeps_pixels=True).image_shape == (750, 1000)


def test_too_many_photos_are_refused_with_a_size_that_fits(monkeypatch):
    for module in ("files", "images.folder"):
        monkeypatch.setattr(f"ssc_cli.datasets.{module}.MAX_VALUES", 3000)
    for number in range(10):
        save(RNG.integers(0, 255, (30, 30, 3)), f"p/{number}.png")
    with pytest.raises(InputError, match="--image-shape 10x10"):
        read("p")
    assert read("p", image_shape="10x10").points.shape == (10, 300)
