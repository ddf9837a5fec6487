"""One decoded picture as a viewer shows it: upright, in grey or in colour, and laid over a ground."""

from typing import Any

import numpy as np
from PIL import Image

from ssc_cli.core.arrays import Floats

ON_ITS_SIDE = (5, 6, 7, 8)  # values of the orientation tag
_FLIPS = {2: (1,), 3: (0, 1), 4: (0,), 6: (1,), 7: (0, 1), 8: (0,)}  # the axes to reverse, once it is upright


def upright(pixels: Floats, orientation: Any) -> Floats:
    """A tag of the wrong type is passed over."""
    if not isinstance(orientation, int):
        return pixels
    turned = pixels.swapaxes(0, 1) if orientation in ON_ITS_SIDE else pixels
    return np.flip(turned, _FLIPS.get(orientation, ()))


def as_shown(image: Image.Image, changes: set[str]) -> Floats:
    """A picture whose three colours are equal is grey."""
    if image.has_transparency_data and image.mode not in ("I", "I;16"):
        image = image.convert("RGBA")
        pixels = np.asarray(image)
        if (pixels[..., 3] < 255).any():
            ground = "white" if _ground(pixels, 255, changes) else "black"
            image = Image.alpha_composite(Image.new("RGBA", image.size, ground), image)
    if image.mode in ("1", "L", "F") or image.mode.startswith("I"):
        return np.asarray(image.convert("F"))
    colours = np.asarray(image if image.mode == "RGB" else image.convert("RGB"))
    red, green, blue = np.moveaxis(colours, -1, 0)
    return red.astype(np.float32) if np.array_equal(red, green) and np.array_equal(red, blue) else colours


def over_a_ground(pixels: Floats, changes: set[str]) -> Floats:
    """The same for more bits than Pillow keeps. The last band is the opacity."""
    full = np.iinfo(pixels.dtype.name).max if pixels.dtype.kind in "iu" else 1
    colours = pixels[..., :-1]
    opacity = pixels[..., -1:] / full
    if (opacity < 1).any():
        colours = colours * opacity + _ground(pixels, full, changes) * (1 - opacity)
    return colours[..., 0] if colours.shape[2] == 1 else colours


def _ground(pixels: Floats, white: int, changes: set[str]) -> int:
    """White, unless all that is visible is white too."""
    visible = pixels[pixels[..., -1] > 0, :-1]
    is_all_white = len(visible) > 0 and (visible == white).all()
    changes.add(f"Transparent parts were laid over {'black' if is_all_white else 'white'}.")
    return 0 if is_all_white else white
