"""The settings of `synth`, and which of them reach the data."""

import math
from collections.abc import Collection, Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, JsonValue, model_validator

from ssc_cli.config.methods import SweepSettings, about_key
from ssc_cli.config.settings import (
    MOST_COMBINATIONS,
    RANDOM_HAS_NO_AFFINITY,
    Affinities,
    Construction,
    Distinct,
    KeyProblem,
    Levels,
    Listed,
    MayBeNull,
    Model,
    Models,
    Sweep,
    Word,
)
from ssc_cli.core.coding.arguments import spelling
from ssc_cli.core.coding.methods import Method
from ssc_cli.errors import first_few, suggestion
from ssc_cli.plugins.data_and_metrics import CustomModel
from ssc_cli.results.axes import SIZES
from ssc_cli.results.schemas import our_columns
from ssc_cli.running.plan import GridPoint, grid

_NOISE = ("snr_db", "ccr_epsilon")
_OF_THE_PAPERS_DRAW = (*SIZES, "construction", "noise", "affinity", *_NOISE)


class SynthSettings(Models, SweepSettings):
    command = "synth"
    axes = (*SweepSettings.axes, *SIZES, "affinity", "epsilon", *_NOISE, "tau_sweep", "model_sweep")
    construction: Construction
    noise: Annotated[Literal["ball", "gaussian"], Word]
    affinity: Affinities
    epsilon: Levels
    snr_db: Annotated[list[Annotated[float, Field(ge=-120, le=400)]], Listed, Distinct]
    ccr_epsilon: Levels
    tau_sweep: Levels
    model: str | None
    model_arguments: Annotated[dict[str, JsonValue], MayBeNull]
    model_sweep: Annotated[Sweep, MayBeNull]
    model_config = ConfigDict(protected_namespaces=())

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_the_model()
        sizes = math.prod(len(getattr(self, key)) for key in SIZES)
        if sizes > MOST_COMBINATIONS:
            raise ValueError(f"the lists of sizes make {sizes:,} combinations; the limit is {MOST_COMBINATIONS:,}")
        for model in self.models() if "construction" in self.reaching else ():
            model.check_fit(self.construction, self.affinity)
        has_curves = self.epsilon and not self.model and any(each.has_curves for each in self.resolved_methods())
        if not (self.is_clustered or has_curves):
            raise ValueError("there is nothing to run: give snr_db, or epsilon with an iterative method")
        return self

    def _check_the_model(self) -> None:
        given = [*self.model_arguments, *self.model_sweep]
        if not self.model:
            if given:
                raise KeyProblem("model", f"it names none, so '{given[0]}' has no model to go to")
            return
        known = list(self.plugin.functions("MODELS")) if self.plugin else []
        if self.model not in known:
            self.model = {spelling(name): name for name in known}.get(spelling(self.model), self.model)
        if self.model not in known:
            advice = suggestion(self.model, known) if known else "A model comes from the MODELS of a --plugin."
            raise KeyProblem("model", f"Unknown model '{self.model}'. {advice}")
        with about_key("model"):
            self.custom_model.check_arguments(given)
        taken = {*our_columns(self.command), *(metric.column for metric in self.metrics)}
        for key in self.model_sweep.keys() & taken:
            raise KeyProblem("model_sweep", f"'{key}' needs another name, since the tables have a column of that name")
        for key in self.model_sweep.keys() & self.model_arguments.keys():
            raise KeyProblem("model_sweep", f"'{key}' is in model_arguments too. Leave one out")

    @property
    def custom_model(self) -> CustomModel:
        assert self.plugin and self.model
        return CustomModel(self.plugin, "model", self.model)

    @property
    def reaching(self) -> Collection[str]:
        """The keys of the paper's draw that can reach the data."""
        names = self.custom_model.names if self.model else ["points"]
        if "points" in names:
            return _OF_THE_PAPERS_DRAW
        through = {"labels": ("subspaces", "points_per_subspace"), "epsilon": _NOISE}
        return {key for name in names for key in through.get(name, [name]) if key in (*SIZES, "affinity", *_NOISE)}

    @property
    def is_clustered(self) -> bool:
        return bool(self.snr_db or self.ccr_epsilon) or "snr_db" not in self.reaching

    @property
    def plugin_reaches_every_row(self) -> bool:
        return bool(self.model) or super().plugin_reaches_every_row

    def shared_sweeps(self, method: Method) -> dict[str, list[Any]]:
        return super().shared_sweeps(method) | ({"tau": self.tau_sweep} if method.has_tau_to_sweep else {})

    def models(self) -> list[Model]:
        return [Model(**size) for size in grid(**{key: getattr(self, key) for key in SIZES if key in self.reaching})]

    def as_config(self) -> dict[str, Any]:
        """A size with one value stands alone, as earlier releases wrote it."""
        config = super().as_config()
        return config | {key: config[key][0] for key in SIZES if len(config[key]) == 1}

    def recorded(self) -> dict[str, Any]:
        return super().recorded() | ({"affinity": []} if self.construction == "random" else {})

    def unused_keys(self, by_flag: Collection[str]) -> Iterator[tuple[str, str]]:
        yield from super().unused_keys(by_flag)
        if self.construction == "random" and self.affinity:
            yield "affinity", RANDOM_HAS_NO_AFFINITY
        methods = self.resolved_methods()
        without_curves = [method.label for method in methods if not method.has_curves]
        for key in _OF_THE_PAPERS_DRAW:
            if key not in self.reaching and getattr(self, key):
                yield key, f"{key} has no effect, since the model '{self.model}' names nothing that it sets."
        if self.epsilon and self.model:
            yield (
                "epsilon",
                "epsilon has no effect, since a model has no per-iteration curves. snr_db sets the CCR's noise.",
            )
        elif self.epsilon and len(without_curves) == len(methods):
            yield (
                "epsilon",
                "epsilon has no effect, since no method has iterations to follow. snr_db sets the CCR's noise.",
            )
        if self.snr_db and self.ccr_epsilon:
            yield "snr_db", "snr_db has no effect, since ccr_epsilon replaces it."
        unswept = [method.label for method in methods if not method.has_tau_to_sweep]
        if self.tau_sweep and unswept:
            yield "tau_sweep", f"tau_sweep has no effect on {first_few(unswept)}. It needs a tau, and no affine."
        if not self.is_clustered:
            yield from self._unused_without_clustering(without_curves)

    def _unused_without_clustering(self, without_curves: list[str]) -> Iterator[tuple[str, str]]:
        if self.metrics or any(own.sweep for own in self.method_settings.values()):
            yield "methods", "No sweep or metric has any effect, since without snr_db nothing is clustered."
        for key in ("m_max_sweep", "tau_sweep", "kmeans_start", "timings"):
            if getattr(self, key):
                yield key, f"{key} has no effect, since without snr_db nothing is clustered."
        if without_curves:
            yield (
                "methods",
                f"Not run, since without snr_db there are only per-iteration curves: {first_few(without_curves)}.",
            )


def noise_level(grid_point: GridPoint) -> float:
    """ε, however the grid point gives it. It is NaN if no noise can reach a user's model."""
    if "snr_db" in grid_point:
        return 10 ** (-grid_point["snr_db"] / 20)
    return grid_point["epsilon"] if "epsilon" in grid_point else grid_point.get("ccr_epsilon", math.nan)
