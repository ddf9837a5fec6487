"""A plug-in's models and metrics. Each function gets whatever it names, and what it returns is checked."""

import inspect
import re
from collections.abc import Collection, Mapping
from copy import deepcopy
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding.methods import METHOD_NAME
from ssc_cli.core.coding.pursuit.following import LARGEST_WEIGHT
from ssc_cli.errors import RunError, suggestion
from ssc_cli.plugins.functions import parameters, takes_any_keyword
from ssc_cli.plugins.plugin import Plugin
from ssc_cli.results.axes import SIZES
from ssc_cli.results.metrics import Metric

OUTLIER = -1
_FOR_A_METRIC = ("labels_true", "labels_pred", "coefficients", "points")
_FOR_A_MODEL = ("rng", "epsilon", "affinity", *SIZES, "points", "labels")


@dataclass(frozen=True)
class _Named:
    plugin: Plugin
    kind: str  # model or metric
    name: str

    @property
    def _function(self) -> Any:
        return self.plugin.functions(f"{self.kind.upper()}S")[self.name]

    @property
    def __signature__(self) -> inspect.Signature:
        return inspect.Signature(parameters(self._function))

    @property
    def names(self) -> list[str]:
        return [
            each.name for each in parameters(self._function) if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        ]

    def check_needs(self, offered: Collection[str], advice: str) -> None:
        for name in self.names:
            if name not in offered and self.__signature__.parameters[name].default is inspect.Parameter.empty:
                raise ValueError(f"the {self.kind} '{self.name}' needs '{name}'. {advice}")


class _Metric(_Named):
    def __call__(self, **named: Any) -> float:
        with self.plugin.running(self.name, "metric") as reseed:
            reseed(0)
            # Copies, so that it cannot spoil what the others get.
            value = self._function(**{name: deepcopy(named[name]) for name in _FOR_A_METRIC if name in named})
            if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
                value = value.item()
            if not isinstance(value, Real):
                raise RunError(f"returned {type(value).__name__}, not one real number.")
        return float(value)


def metrics_of(plugin: Plugin, taken: Collection[str]) -> list[Metric]:
    found = []
    for name in plugin.functions("METRICS"):
        if name in taken or name.lower() == "ccr":
            raise ValueError(f"the metric '{name}' needs another name, since the tables have a column of that name")
        if not re.fullmatch(METHOD_NAME, name):
            raise ValueError(f"'{name}' cannot name a metric. Use letters, digits, spaces and - _ . + = ( ) / & %")
        metric = _Metric(plugin, "metric", name)
        advice = f"A metric can name {', '.join(_FOR_A_METRIC)}"
        metric.check_needs(_FOR_A_METRIC, advice)
        if not set(metric.names) & set(_FOR_A_METRIC):
            raise ValueError(f"the metric '{name}' names no argument that we can give it. {advice}")
        found.append(Metric(name, name, compute=metric))
    return found


class CustomModel(_Named):
    def check_arguments(self, given: Collection[str]) -> None:
        own = [name for name in self.names if name not in _FOR_A_MODEL]
        for key in given:
            if key in _FOR_A_MODEL:
                raise ValueError(f"'{key}' comes from the run itself, and not from the model's arguments")
            if not key.isidentifier() or not (key in own or takes_any_keyword(self._function)):
                advice = suggestion(key, own) if own else "It has none."
                raise ValueError(f"'{key}' is not an argument of the model '{self.name}'. {advice}")
        advice = f"Give it in model_arguments or model_sweep. From the run it can name {', '.join(_FOR_A_MODEL)}"
        self.check_needs([*_FOR_A_MODEL, *given], advice)

    def draw(self, offered: Mapping[str, Any], arguments: Mapping[str, Any], seed: int) -> tuple[Floats, Ints]:
        named = {name: offered[name] for name in self.names if name in offered}
        with self.plugin.running(self.name, "model") as reseed:
            reseed(seed)
            result = self._function(**named, **deepcopy(dict(arguments)))
            if not isinstance(result, tuple | list) or len(result) != 2:
                raise RunError(f"returned {type(result).__name__}, not a pair of points and labels.")
            points = _checked_points(result[0])
            return points, _checked_labels(result[1], len(points))


def _checked_points(given: Any) -> Floats:
    points = given.toarray() if sparse.issparse(given) else np.asarray(given)
    if points.ndim != 2 or len(points) < 2 or points.size == 0:
        raise RunError(f"returned points of shape {points.shape}, not a row for each of two points or more.")
    if points.dtype.kind not in "biuf":
        raise RunError(f"returned points of {points.dtype} values, not real numbers.")
    points = np.ascontiguousarray(points, float)
    if np.ma.is_masked(given) or not (np.abs(points) < LARGEST_WEIGHT).all():
        raise RunError("returned a NaN, a masked or an infinite value. Impute a missing entry first, such as with 0.")
    return points


def _checked_labels(given: Any, count: int) -> Ints:
    labels = np.asarray(given)
    if labels.shape != (count,):
        raise RunError(f"returned labels of shape {labels.shape} for {count} points. Each row of the points needs one.")
    if labels.dtype.kind not in "biuf" or not (np.isfinite(labels) & (labels == np.round(labels))).all():
        raise RunError("returned labels that are not whole numbers.")
    labels = labels.astype(int)
    if labels.min() < OUTLIER or labels.max() == OUTLIER:
        raise RunError(
            f"returned labels from {labels.min()} to {labels.max()}. Clusters count from 0, and -1 marks an outlier."
        )
    return labels
