import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy import ndimage, sparse
from sklearn.datasets import load_digits

from ssc_cli import make_subspaces
from ssc_cli.core.images.gradients import gradient_maps
from ssc_cli.core.images.layout import fitted_shape, parse_shape, recognise_shape
from ssc_cli.core.images.shrinking import block_side, shrunk
from ssc_cli.core.images.smoothing import commonest_nearby
from ssc_cli.errors import InputError


def blotches(*shape, seed=0):
    return ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(40, *shape)), (0, 1.5, 1.5))


def rows(images):
    return images.reshape(len(images), -1)


def literal_maps(image):
    image = np.asarray(Image.fromarray(image.astype(np.float32)).resize((32, 32), Image.Resampling.BILINEAR), float)
    down, across = np.gradient(image / np.abs(image).max())
    edges = np.zeros((8, 32, 32))
    for y, x in np.ndindex(32, 32):
        steps = math.atan2(down[y, x], across[y, x]) / (math.pi / 4) + 4
        below = math.floor(steps)
        length = math.hypot(down[y, x], across[y, x])
        edges[below % 8, y, x] += length * (1 - (steps - below))
        edges[(below + 1) % 8, y, x] += length * (steps - below)
    found = []
    y, x = np.mgrid[:32, :32] + 0.5
    for direction, row, column in np.ndindex(8, 6, 6):
        window = np.exp(-((y - (row + 0.5) * 32 / 6) ** 2 + (x - (column + 0.5) * 32 / 6) ** 2) / (2 * (8 / 3) ** 2))
        found.append(math.sqrt(np.average(edges[direction], weights=window)))
    return found


@pytest.mark.parametrize("shape", [(8, 8), (32, 32), (20, 45), (300, 260)])
def test_gradient_maps_match_a_loop_over_the_pixels(shape):
    images = blotches(*shape)[:2]
    np.testing.assert_allclose(gradient_maps(rows(images), shape), list(map(literal_maps, images)), atol=1e-4)


def test_maps_ignore_scale_storage_and_the_order_of_colours():
    images = blotches(10, 12)
    maps = gradient_maps(rows(images), (10, 12))
    for points, shape in [
        (rows(images) * 1e200, (10, 12)),
        (sparse.csr_matrix(rows(images)), (10, 12)),
        (rows(np.stack([images] * 3, 3)), (10, 12, 3)),
        (rows(np.stack([images] * 3, 1)), (3, 10, 12)),
    ]:
        np.testing.assert_allclose(gradient_maps(points, shape), maps, atol=1e-4)
    assert not gradient_maps(np.full((2, 120), [[0.0], [7.3]]), (10, 12)).any()


@given(st.integers(8, 40), st.integers(8, 30), st.integers(0, 99))
def test_flat_images_show_their_shape(height, width, seed):
    if max(height, width) <= 3 * min(height, width):
        assert recognise_shape(rows(blotches(height, width, seed=seed))) == (height, width)


def test_colour_images_show_their_shape():
    images = blotches(16, 20)[..., None] + np.stack([blotches(16, 20, seed=seed) for seed in (1, 2, 3)], 3) / 2
    assert recognise_shape(rows(images)) == (16, 20, 3)
    assert recognise_shape(rows(images.transpose(0, 3, 1, 2))) == (3, 16, 20)
    assert fitted_shape(rows(images.transpose(0, 3, 1, 2)), (16, 20), "") == (3, 16, 20)
    assert fitted_shape(rows(images.transpose(0, 2, 1, 3)), (16, 20), "") == (20, 16, 3)


def test_other_data_is_not_taken_for_images():
    rng = np.random.default_rng(0)
    others = {
        "subspaces": make_subspaces(random_state=0)[0],
        "spectra": rng.normal(size=(50, 400)).cumsum(axis=1),
        "sensors": rows(rng.normal(size=(50, 30, 12)).cumsum(axis=1)),
        "shuffled pixels": rng.permutation(load_digits().data, axis=1),
        "copies": np.ones((20, 64)),
    }
    assert [name for name, points in others.items() if recognise_shape(points)] == []


@pytest.mark.parametrize("bad", ["28", "0x5", "axb", "1x2x3x4", 28, (2.5, 4), ""])
def test_a_size_must_be_a_height_and_a_width(bad):
    assert parse_shape(" 28 X 20", "") == parse_shape([28, 20], "") == (28, 20)
    with pytest.raises(InputError, match="such as 28x28"):
        parse_shape(bad, "image_shape")


def test_shrinking_is_pillows():
    image = blotches(131, 200)[0].astype(np.float32)
    side = block_side(1000, image.shape)
    assert (side, block_side(10, image.shape)) == (3, 1)
    np.testing.assert_allclose(shrunk(image, side), Image.fromarray(image).reduce(side), atol=1e-6)


@given(st.integers(1, 7), st.integers(1, 7), st.sampled_from([1, 3, 5, 99]), st.integers(0, 999))
def test_smoothing_is_a_count_in_each_window(height, width, window, seed):
    labels = np.random.default_rng(seed).integers(-1, 3, (height, width))
    winners, fractions = commonest_nearby(labels, window)
    assert ((winners < 0) == (labels < 0)).all()
    reach = window // 2
    for y, x in np.argwhere(labels >= 0):
        nearby = labels[max(y - reach, 0) : y + reach + 1, max(x - reach, 0) : x + reach + 1]
        votes = Counter(nearby[nearby >= 0])
        assert votes[winners[y, x]] == max(votes.values()) == pytest.approx(fractions[y, x] * votes.total())
        assert winners[y, x] == labels[y, x] or votes[winners[y, x]] > votes[labels[y, x]]
