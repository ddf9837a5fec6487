"""A plug-in's scikit-learn clusterer as a `Method`. scikit-learn is slow to import, so that waits until here."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding.methods import Method
from ssc_cli.errors import RunError
from ssc_cli.plugins.plugin import Plugin
from ssc_cli.plugins.shuffling import Shuffle


def as_method(plugin: Plugin, name: str, arguments: Mapping[str, Any]) -> Method:
    return Method(name, clusterer=partial(_fit, plugin, name, arguments))


def parameters(plugin: Plugin, name: str) -> list[str]:
    with plugin.running(name):
        return list(_new_model(plugin.methods[name]).get_params())


def takes_k(plugin: Plugin, name: str) -> bool:
    with suppress(RunError), plugin.running(name):  # Its trials will report the fault, and the others go on.
        return bool(_parameters_for_k(_new_model(plugin.methods[name])))
    return True


def _new_model(given: Any) -> Any:
    from sklearn.base import clone

    return given() if isinstance(given, type) else clone(given)


def _parameters_for_k(model: Any) -> list[str]:
    from sklearn.mixture import BayesianGaussianMixture, GaussianMixture
    from sklearn.pipeline import Pipeline

    if isinstance(model, Pipeline):  # An earlier step's n_clusters counts something else, such as features.
        step, last = model.steps[-1]
        return [f"{step}__{key}" for key in _parameters_for_k(last)]
    if isinstance(model, GaussianMixture | BayesianGaussianMixture):
        return ["n_components"]
    own = model.get_params(deep=False)
    if "n_clusters" in own:
        return ["n_clusters"]
    inner = {name: value for name, value in own.items() if hasattr(value, "get_params") and not isinstance(value, type)}
    return [f"{name}__{key}" for name, value in inner.items() for key in _parameters_for_k(value)]


def _fit(plugin: Plugin, name: str, arguments: Mapping[str, Any], points: Floats, k: int, seed: int) -> Ints:
    shuffle = Shuffle(points, seed)
    with plugin.running(name) as reseed:
        reseed(seed)
        model = _new_model(plugin.methods[name])
        counts = dict.fromkeys(_parameters_for_k(model), k)
        seeds = {key: seed for key in model.get_params() if key.rpartition("__")[2] == "random_state"}
        model.set_params(**counts | seeds | dict(arguments))
        labels = np.asarray(model.fit_predict(shuffle.points))
        if labels.shape != (len(points),):
            raise RunError(f"returned labels of shape {labels.shape}, not {(len(points),)}.")
    return shuffle.labels_in_order(np.unique(labels, return_inverse=True)[1])
