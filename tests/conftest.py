import gc
import os

# The tests run side by side, so a second thread would only take a core from another test. Those that are about threads
# ask for `two_threads`. This must be set before NumPy is loaded.
os.environ.setdefault("OMP_NUM_THREADS", "1")

import pytest
from helpers import SMALL_SYNTH
from hypothesis import HealthCheck, settings
from matplotlib.figure import Figure
from matplotlib.text import Text
from threadpoolctl import threadpool_limits

settings.register_profile(
    "quick", max_examples=40, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")
gc.set_threshold(50_000)  # As the command does. The default spends a twentieth of the time on searching for garbage.
OUR_PNG = b"\x89PNG Software\0Matplotlib pHYs\0\0\x1e\xc2"  # Enough to be known for ours.


@pytest.fixture(autouse=True)
def _own_folders(tmp_path, monkeypatch):
    """No test writes to the checkout or the user's cache, or can reach the real download addresses."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("ssc_cli.datasets.images.download.user_cache_path", lambda name: tmp_path / "cache")
    monkeypatch.setattr("ssc_cli.datasets.images.download.ADDRESSES", ())
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def two_threads():
    with threadpool_limits(2):
        yield


@pytest.fixture(autouse=True)
def _undrawn(request, monkeypatch):
    """Most tests would spend most of their time on figures that nobody looks at. The others are marked `drawn`."""
    if request.node.get_closest_marker("drawn") or request.path.parent.name == "figures":
        return
    for module in ("figures.spec", "figures.clusters", "report.studies.maps", "report.pages.verdicts"):
        monkeypatch.setattr(f"ssc_cli.{module}.render", lambda draw, title, *rest: OUR_PNG + title.encode())


@pytest.fixture
def cut_off(monkeypatch):
    """The texts that were drawn past an edge, of all the figures that have been saved since."""
    found = []
    draw = Text.draw

    def checked(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text().strip():
            box, page = text.get_window_extent(renderer), text.get_figure(root=True).bbox.padded(1)
            if not (page.contains(box.x0, box.y0) and page.contains(box.x1, box.y1)):
                found.append(text.get_text())

    def save(figure, *_, **__):
        with monkeypatch.context() as patch:
            patch.setattr(Text, "draw", checked)
            figure.set_layout_engine("none")
            figure.draw_without_rendering()

    monkeypatch.setattr(Figure, "savefig", save)
    return found


@pytest.fixture
def config(tmp_path):
    path = tmp_path / "small.yaml"
    path.write_text(SMALL_SYNTH)
    return path
