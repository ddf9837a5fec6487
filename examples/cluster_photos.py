"""Cluster photographs by what they show. Pixels and edges cannot, so a small pretrained network describes each first.

    pip install torch transformers
    python cluster_photos.py FOLDER --clusters 5

On Linux that PyTorch takes about 6 GB, with libraries for graphics cards. The CPU build, which PyTorch's own
installation page and conda-forge's pytorch-cpu offer, is far smaller and is all that this needs.
The first run downloads facebook/dinov2-small (Oquab and others, 2023; about 90 MB) from huggingface.co.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
import torch
from PIL import Image, ImageOps
from rich.progress import track
from transformers import AutoModel

from ssc_cli import SparseSubspaceClustering

MODEL = "facebook/dinov2-small"
SUFFIXES = (".jpg", ".jpeg", ".png", ".webp", ".bmp")
# The network was trained on squares of this side, with each colour standardised by these figures.
SIDE = 224
MEAN = np.array([0.485, 0.456, 0.406])
DEVIATION = np.array([0.229, 0.224, 0.225])


def in_eight_bits(photo: Image.Image) -> Image.Image:
    """Pillow would turn every 16-bit level above 255 white. Cameras seldom fill the range, so the brightest sets it."""
    if not photo.mode.startswith(("I", "F")):
        return photo
    levels = np.asarray(photo, float)
    return Image.fromarray((255 * levels / max(levels.max(), 1)).clip(0).astype(np.uint8))


def is_hidden(path: Path) -> bool:
    return any(part.startswith(".") or part == "__MACOSX" for part in path.parts)


def describe(network: torch.nn.Module, path: Path) -> np.ndarray:
    """384 numbers, which are alike for photographs of alike things."""
    with Image.open(path) as photo:
        square = ImageOps.fit(in_eight_bits(ImageOps.exif_transpose(photo)).convert("RGB"), (SIDE, SIDE))
    colours = (np.asarray(square) / 255 - MEAN) / DEVIATION
    batch = torch.tensor(colours, dtype=torch.float32).permute(2, 0, 1)[None]
    with torch.inference_mode():
        return network(pixel_values=batch).pooler_output[0].numpy()


parser = argparse.ArgumentParser(description="Cluster the photographs in a folder by what they show.")
parser.add_argument("folder", type=Path)
parser.add_argument("-k", "--clusters", type=int, help="how many; estimated if left out")
parser.add_argument("--out", type=Path, default=Path("photo_labels.csv"))
options = parser.parse_args()

paths = sorted(path for path in options.folder.rglob("*") if path.suffix.lower() in SUFFIXES)
paths = [path for path in paths if not is_hidden(path.relative_to(options.folder))]
if len(paths) < max(options.clusters or 0, 2):
    parser.error(f"{options.folder} holds only {len(paths)} photographs")

network = AutoModel.from_pretrained(MODEL)
features = {}
for path in track(paths, description="describing the photographs"):
    try:
        features[path.relative_to(options.folder).as_posix()] = describe(network, path)
    except OSError as error:
        print(f"Passed over {path}: {error}")

model = SparseSubspaceClustering(options.clusters, random_state=0, features="given").fit(list(features.values()))
labels = pd.DataFrame({"file": list(features), "cluster": model.labels_, "confidence": model.confidence_.round(3)})
labels.to_csv(options.out, index=False)
print(f"Cluster sizes: {np.bincount(model.labels_).tolist()}. Each photograph's cluster is in {options.out}.")
