"""The data model of Section 5.1."""

from dataclasses import dataclass

import numpy as np

from ssc_cli.core.arrays import Floats, Ints, unit_rows


@dataclass(frozen=True)
class Sample:
    clean: Floats  # (N, n), unit length
    labels: Ints  # (N,)
    bases: Floats  # (L, n, d), orthonormal columns


def shared_directions(affinity: float, dimension: int) -> int:
    return round(affinity**2 * dimension)


def affinity_reached(construction: str, affinity: float, dimension: int) -> float:
    """Intersecting subspaces share a whole number of directions, so they reach only √(t/d)."""
    if construction != "intersecting":
        return affinity
    return float(np.sqrt(shared_directions(affinity, dimension) / dimension))


def random_affinity(ambient: int, dimension: int) -> float:
    """The root mean square affinity between independent, uniformly random subspaces."""
    return float(np.sqrt(dimension / ambient))


def dimensions_needed(construction: str, affinity: float, dimension: int, count: int) -> int:
    if construction == "random":
        return dimension + 1
    if construction == "equiangular":
        return count * dimension
    shared = shared_directions(affinity, dimension)
    return shared + count * (dimension - shared)


def subspace_bases(
    rng: np.random.Generator, construction: str, affinity: float, ambient: int, dimension: int, count: int
) -> Floats:
    """(count, ambient, dimension): randomly placed subspaces with the same affinity between every pair.

    `random` ones are independent, and take no notice of the affinity.
    """
    if construction == "random":
        return np.linalg.qr(rng.standard_normal((count, ambient, dimension)))[0]
    needed = dimensions_needed(construction, affinity, dimension, count)
    frame = np.linalg.qr(rng.standard_normal((ambient, needed)))[0]
    if construction == "intersecting":
        shared = shared_directions(affinity, dimension)
        return np.stack([np.hstack([frame[:, :shared], own]) for own in np.hsplit(frame[:, shared:], count)])
    # Mix orthogonal blocks by the square root of (1 - ρ)I + ρ11ᵀ, which makes U_kᵀU_l = ρI.
    blocks = np.stack(np.hsplit(frame, count))
    own = np.sqrt(1 - affinity)
    common = np.sqrt(1 + (count - 1) * affinity)
    return own * blocks + (common - own) * blocks.mean(axis=0)


def sample_subspaces(rng: np.random.Generator, bases: Floats, points_each: int) -> Sample:
    """Points drawn uniformly from the unit sphere of each subspace."""
    clean = [unit_rows(rng.standard_normal((points_each, basis.shape[1]))) @ basis.T for basis in bases]
    return Sample(np.vstack(clean), np.repeat(np.arange(len(bases)), points_each), bases)


def draw_noise(rng: np.random.Generator, model: str, epsilon: float, shape: tuple[int, ...]) -> Floats:
    """`ball`: uniform in the volume of the ε-ball. `gaussian`: entries N(0, ε²/n)."""
    count, ambient = shape
    normal = rng.standard_normal(shape)
    if model == "gaussian":
        return normal * (epsilon / np.sqrt(ambient))
    if model == "ball":
        return unit_rows(normal) * (epsilon * rng.random((count, 1)) ** (1 / ambient))
    raise ValueError(f"Unknown noise '{model}'. It is ball or gaussian.")
