"""The one road from a user's points to those that are clustered: fill, shrink, describe and reduce.

`cluster`, `benchmark` and the estimator all take it, and so does each new point that `predict` is given.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, dense
from ssc_cli.core.clustering import diagnostics, hints
from ssc_cli.core.clustering.auto.features import Features, choose_features
from ssc_cli.core.clustering.clusterer import Clusterer
from ssc_cli.core.clustering.outcome import Clustering
from ssc_cli.core.coding.methods import Method
from ssc_cli.core.completion import Completion, MeanFilling, fit_completion
from ssc_cli.core.images.gradients import gradient_maps
from ssc_cli.core.images.layout import Shape, could_name_pixels, recognise_shape, size_text
from ssc_cli.core.images.shrinking import block_side, shrinking_note, shrunk_rows, shrunk_shape
from ssc_cli.core.native.memory import sparing_memory
from ssc_cli.core.reduction import Reduction, dimensions_for, fit_reduction, stored_values
from ssc_cli.errors import InputError

FeatureChoice = Literal["auto", "given", "gradients"]
_MEANS_MISLEAD_FROM = 0.01  # of the values


@dataclass(frozen=True)
class Recipe:
    """What the user asked for, and what is known of the points."""

    clusters: int | None = None
    normalize: bool = True
    missing: str | None = None  # "complete" and "mean" fill the gaps
    features: str | None = None  # "given" or "gradients". Anything else leaves it to the method.
    pca: int | None = None
    image_shape: Shape | None = None
    may_be_images: bool = True  # If so, and their shape is not known, it is looked for in the numbers.
    feature_names: Sequence[str] | None = None
    by_column: bool = False  # An image's pixels are listed column by column. Only the notes depend on this.
    expects_new_points: bool = False  # They may have gaps even if these points have none.

    def features_for(self, method: Method) -> str:
        """Unless the user asks for the HOG-like features, only auto may choose them."""
        if self.features in ("given", "gradients"):
            return self.features
        return "auto" if method.is_auto else "given"

    @property
    def keeps_pixels(self) -> bool:
        """Whether the user has asked for every one."""
        return self.features == "given" or bool(self.missing)

    def may_shrink_for(self, method: Method) -> bool:
        """The HOG-like features need few pixels.

        A remedy for gaps keeps them all, since one gap would spoil its whole block.
        """
        return self.features_for(method) != "given" and not self.missing


@dataclass(frozen=True)
class Preparation:
    """What was done to some points for one method, so that it can be done to others.

    Pickled estimators name this class and this module.
    """

    filling: Completion | MeanFilling | None = None
    image_shape: Shape | None = None  # before any shrinking
    block_side: int = 1  # of the blocks of pixels that are averaged
    uses_maps: bool = False
    reduction: Reduction | None = None
    came_sparse: bool = False

    @property
    def described_by(self) -> str:
        return "gradients" if self.uses_maps else "given"

    @property
    def shrunk_shape(self) -> Shape | None:
        return self.image_shape and shrunk_shape(self.image_shape, self.block_side)

    def apply(self, points: Any) -> Floats:
        return self.reduce(self.describe(self.shrink(self.fill(points))))

    def fill(self, points: Any) -> Any:
        return self.filling.fill(points) if self.filling else points

    def shrink(self, points: Any) -> Any:
        if sparse.issparse(points):
            return points
        if self.image_shape and self.block_side > 1:
            return shrunk_rows(points, self.image_shape, self.block_side)
        return np.ascontiguousarray(points, np.float64)

    def describe(self, points: Any) -> Any:
        return gradient_maps(points, self.shrunk_shape) if self.shrunk_shape and self.uses_maps else points

    def reduce(self, points: Any) -> Floats:
        return self.reduction.apply(points) if self.reduction else dense(points)


@dataclass(frozen=True)
class Prepared:
    preparation: Preparation
    points: Floats  # ready to be clustered
    own_values: Any  # the same points, only filled and shrunk
    notes: list[str]
    warnings: list[str]

    def cluster(self, clusterer: Clusterer, recipe: Recipe) -> Clustering:
        """For a user, who is also told how the points might have been prepared better."""
        with sparing_memory(self.preparation.came_sparse):
            result = clusterer.cluster(self.points, recipe.clusters)
        if result.has_gaps or self.preparation.image_shape or self.preparation.came_sparse:
            return result
        is_by_direction = not clusterer.method.affine and (result.agreement or 0) < diagnostics.FIRM_FROM
        advice = hints.about_scales(self.own_values, recipe.feature_names, is_by_direction)
        return replace(result, problems=result.problems + advice)


def prepare(given: Any, recipe: Recipe, method: Method, seed: int | None) -> Prepared:
    """`given` may be sparse. Without a seed, auto's choice of features is put off, and images keep their pixels."""
    features = recipe.features_for(method)
    notes: list[str] = []
    warnings: list[str] = []

    steps = Preparation(_fit_filling(given, recipe), came_sparse=sparse.issparse(given))
    points = steps.fill(given)
    if steps.filling:
        _say_what_was_filled(given, recipe, notes, warnings)

    shape = recipe.image_shape
    if not shape and recipe.may_be_images and could_name_pixels(recipe.feature_names or ()):
        shape = recognise_shape(points)
        notes += _what_was_recognised(shape, recipe.by_column)
    if features == "gradients" and not shape:
        raise InputError(
            "Describing by gradients needs images, but the points do not look like any. If they are, give their size "
            "with --image-shape, or in Python with image_shape."
        )
    steps = replace(steps, image_shape=shape)
    if shape and recipe.may_shrink_for(method) and not steps.came_sparse:
        steps = replace(steps, block_side=block_side(len(points), shape))
    own_values = steps.shrink(points)
    if shape and steps.block_side > 1:
        notes.append(shrinking_note(shape, steps.block_side))

    choice = Features.MAPS if features == "gradients" else None
    if features == "auto" and steps.shrunk_shape and seed is not None:
        choice = choose_features(own_values, steps.shrunk_shape, recipe.clusters, seed)
    if choice:
        notes.append(f"Each image is described {choice.value}.")
        steps = replace(steps, uses_maps=choice is Features.MAPS)
    points = steps.describe(own_values)

    steps = replace(steps, reduction=_fit_reduction(points, recipe, notes, warnings))
    return Prepared(steps, steps.reduce(points), own_values, notes, warnings)


def _fit_filling(points: Any, recipe: Recipe) -> Completion | MeanFilling | None:
    if recipe.missing not in ("complete", "mean"):
        return None
    has_gaps = np.isnan(stored_values(points)).any()
    if sparse.issparse(points) and has_gaps:
        raise InputError(
            "So large a sparse matrix cannot be imputed. Drop the points or features that have missing values."
        )
    if sparse.issparse(points) or not (has_gaps or recipe.expects_new_points):
        return None
    return fit_completion(points) if recipe.missing == "complete" else MeanFilling(np.nanmean(points, axis=0))


def _say_what_was_filled(given: Floats, recipe: Recipe, notes: list[str], warnings: list[str]) -> None:
    gaps = np.isnan(given)
    if not gaps.any():
        return
    if recipe.missing == "complete":
        notes.append(f"Missing values completed from the data's own structure: {gaps.sum():,}.")
        return
    notes.append(f"Missing values replaced by their feature's mean: {gaps.sum():,}.")
    if gaps.mean() > _MEANS_MISLEAD_FROM:
        warnings.append(
            f"{gaps.mean():.0%} of the values are now means, which pull points off their subspaces. "
            "--missing complete usually clusters much better."
        )


def _what_was_recognised(shape: Shape | None, by_column: bool) -> Iterator[str]:
    if shape:
        kind = "images" if len(shape) == 2 else "colour images"
        yield f"The points look like {kind} of {size_text(shape, by_column)} pixels. --image-shape changes that."


def _fit_reduction(points: Any, recipe: Recipe, notes: list[str], warnings: list[str]) -> Reduction | None:
    features = points.shape[1]
    if recipe.pca and recipe.pca > features:
        warnings.append(f"PCA was to keep {recipe.pca:,} dimensions, but the points have only {features:,} features.")
    if not sparse.issparse(points):
        return fit_reduction(points, recipe.pca) if recipe.pca and recipe.pca < features else None
    if recipe.pca:
        return fit_reduction(points, recipe.pca)
    reduction = fit_reduction(points, dimensions_for(recipe.clusters), unit_length=recipe.normalize)
    notes.append(
        f"The matrix is sparse, with {points.nnz:,} stored values, so a truncated SVD reduced it to "
        f"{reduction.axes.shape[1]} dimensions. --pca sets that number."
    )
    return reduction
