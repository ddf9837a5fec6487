"""Rows that are images: their shape, and their size."""

import numpy as np

from ssc_cli.core.images.layout import fitted_shape, parse_shape, recognise_shape, sides
from ssc_cli.core.images.shrinking import block_side, shrunk
from ssc_cli.datasets.dataset import Dataset
from ssc_cli.datasets.variables import shape_text


def declare_images(data: Dataset, size: str) -> None:
    given = parse_shape(size, "--image-shape")
    data.image_shape = fitted_shape(data.points, given, "--image-shape")
    data.images_by_column = sides(data.image_shape) != sides(given)


def recognise_images(data: Dataset, column_major: bool) -> None:
    data.image_shape = recognise_shape(data.points)
    if data.image_shape:
        data.images_by_column = column_major
        size = sides(data.image_shape)[::-1] if column_major else sides(data.image_shape)
        kind = "images" if len(data.image_shape) == 2 else "colour images"
        data.notes.append(f"The points look like {kind} of {shape_text(size)} pixels. --image-shape changes that.")


def shrink_images(data: Dataset) -> None:
    shape = data.image_shape
    assert shape
    side = block_side(len(data.points), shape)
    if side > 1:
        images = np.array([shrunk(point.reshape(shape), side) for point in data.points])
        data.points = images.reshape(len(images), -1)
        data.image_shape = images.shape[1:]
        data.notes.append(shrinking_note(shape, data.image_shape))


def shrinking_note(before: tuple[int, ...], after: tuple[int, ...]) -> str:
    return (
        f"The images were shrunk from {shape_text(sides(before))} pixels to {shape_text(sides(after))}. "
        "--features given keeps them whole."
    )
