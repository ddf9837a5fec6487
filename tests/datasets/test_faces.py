import shutil
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, real_data, run, write_fake_faces
from PIL import Image

from ssc_cli.datasets.images import download
from ssc_cli.datasets.images.faces import read_faces
from ssc_cli.errors import InputError

QUICK = ("--subjects", 2, "--trials", 1, "--jobs", 1)


@pytest.fixture
def images(tmp_path):
    images = write_fake_faces(tmp_path / "site/CroppedYale")
    shutil.make_archive("faces", "zip", "site")
    with zipfile.ZipFile("faces.zip", "a") as archive:
        archive.writestr("__MACOSX/CroppedYale/yaleB01/._yaleB01_P00A+000E+00.pgm", "a resource fork")
    return images


@pytest.mark.parametrize("path", ["site/CroppedYale", "site", "faces.zip", "."])
def test_folder_parent_and_zip_agree(images, path):
    faces = read_faces(Path(path))
    assert faces.points.shape == (48, 24) and faces.subjects.tolist() == np.repeat(range(4), 12).tolist()
    assert faces.points[5, 6] == images[5, 4:8, 8:12].mean()
    assert faces.fingerprint == read_faces(Path("site")).fingerprint


@pytest.mark.parametrize("path", ["faces.zip", "site/CroppedYale/yaleB02/yaleB02_P00A+003E+00.pgm"])
def test_truncation_is_named(images, path):
    Path(path).write_bytes(Path(path).read_bytes()[:200])
    with pytest.raises(InputError, match="truncated") as error:
        read_faces(Path(path if path.endswith("zip") else "site"))
    assert path in str(error.value)


def test_the_black_image_is_reported_and_harmless(images):
    Path("c.yaml").write_text("include_bad: true\nsubspace_dim: 2")
    output = run("yaleb", "--data", "site", "--config", "c.yaml", "--subjects", 4, "--trials", 1, "--out", "o")
    assert "49 images" in output and "All-zero images: 1" in output
    assert pd.read_csv("o/yaleb_iterations.csv").drop(columns="aod_auc").notna().all(axis=None)
    assert pd.read_csv("o/yaleb_ccr.csv")["unlinked"].tolist() == [1, 1]


def test_missing_faces_say_how_to_get_them(images, monkeypatch):
    monkeypatch.delenv("SSC_YALEB", raising=False)
    output = run("yaleb", code=2)
    assert all(word in output for word in ("--data", "SSC_YALEB", "--download"))
    monkeypatch.setenv("SSC_YALEB", "site")
    assert "has only 4" in run("yaleb", code=2)


@pytest.fixture
def address(images, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "FINGERPRINT", read_faces(Path("site")).fingerprint)
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, args=(0.01,)).start()
    yield f"http://127.0.0.1:{server.server_port}"
    server.shutdown()
    server.server_close()


def test_download_falls_back_and_is_cached(address, monkeypatch):
    monkeypatch.delenv("SSC_YALEB", raising=False)
    monkeypatch.setattr(download, "ADDRESSES", (f"{address}/gone.zip", f"{address}/faces.zip"))
    assert "48 images" in run("yaleb", "--download", *QUICK)
    Path("faces.zip").unlink()
    assert "48 images" in run("yaleb", *QUICK)


@pytest.mark.parametrize(
    ("name", "cause"), [("gone.zip", "404"), ("", "HTML"), ("other.zip", "fingerprint"), ("big.zip", "limit")]
)
def test_a_wrong_download_is_not_kept(address, tmp_path, monkeypatch, name, cause):
    Image.new("L", (16, 24), 9).save("site/CroppedYale/yaleB01/yaleB01_P00A+000E+00.pgm")
    shutil.make_archive("other", "zip", "site")
    Path("big.zip").write_bytes(bytes(2**21))
    monkeypatch.setattr(download, "MAX_BYTES", 2**20)
    assert cause in run("yaleb", "--download", "--url", f"{address}/{name}", *QUICK, code=2)
    assert not list((tmp_path / "cache").iterdir())


def test_the_real_faces():
    path = real_data("SSC_YALEB")
    if path.suffix == ".mat":
        pytest.skip("SSC_YALEB names a MATLAB file, not the images")
    faces = read_faces(path)
    assert faces.points.shape == (2414, 2016) and faces.fingerprint == download.FINGERPRINT
    assert np.sum(np.bincount(faces.subjects) < 64) == 7


def test_omp_gives_the_published_error_on_all_subjects():
    config = ROOT / "configs/studies/yaleb-you2016.yaml"
    run(
        "yaleb", "--data", real_data("SSC_YALEB_MAT"), "--config", config, "--subjects", 38, "--trials", 1, "--out", "o"
    )
    assert round(100 * pd.read_csv("o/yaleb_ccr.csv")["subspace_error"].item(), 2) == 20.13


@pytest.mark.parametrize("layout", ["flat", "subfolders", "zip", "beside the originals"])
def test_pngs_give_the_same_faces(layout):
    write_fake_faces(Path("faces"))
    expected = [read_faces(Path("faces"), include_bad).fingerprint for include_bad in (False, True)]
    home = Path("faces" if layout == "beside the originals" else "png")
    for place, source in enumerate(list(Path("faces").rglob("*.pgm*"))):
        target = home / ("" if layout == "flat" else source.parent.name) / source.name.replace(".pgm", ".png")
        target.parent.mkdir(parents=True, exist_ok=True)
        Image.open(source).convert(["L", "RGB", "RGBA", "P"][place % 4]).save(target, "PNG")
    path = Path(shutil.make_archive("png", "zip", home)) if layout == "zip" else home
    assert [read_faces(path, include_bad).fingerprint for include_bad in (False, True)] == expected
