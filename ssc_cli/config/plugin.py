"""A user's own methods, from a file that `--plugin` names. Its text travels to the workers with the trials."""

import inspect
import sys
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding.methods import Method
from ssc_cli.datasets.text import read_text
from ssc_cli.errors import InputError, RunError, suggestion
from ssc_cli.results.provenance import digest

_MAX_BYTES = 2**22


@dataclass(frozen=True)
class Plugin:
    file_name: str
    source: str

    @classmethod
    def read(cls, path: Path) -> "Plugin":
        plugin = cls(path.name, read_text(path, _MAX_BYTES))
        _methods(plugin)  # A file that cannot be loaded is refused now.
        return plugin

    @property
    def names(self) -> list[str]:
        return list(_methods(self))

    def method(self, name: str, affine: bool | None, arguments: Mapping[str, Any]) -> Method:
        """`arguments` are a function's keyword arguments, or a clusterer's parameters."""
        if arguments:
            _check_arguments(self, name, arguments)
        if _is_clusterer(_methods(self)[name]):
            return Method(name, clusterer=partial(_fit, self, name, arguments))
        return Method(name, affine=affine, function=partial(_call, self, name, arguments))


def _is_clusterer(method: Any) -> bool:
    return hasattr(method, "fit_predict")


def _describe(plugin: Plugin, error: BaseException) -> str:
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == plugin.file_name]
    return f"{type(error).__name__}: {error}" + (f" ({plugin.file_name}, line {lines[-1]})" if lines else "")


@cache
def _methods(plugin: Plugin) -> Mapping[str, Any]:
    module = ModuleType(f"ssc_plugin_{digest(plugin.source)[:12]}")
    module.__file__ = plugin.file_name
    sys.modules[module.__name__] = module
    try:
        exec(compile(plugin.source, plugin.file_name, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{plugin.file_name} could not be loaded: {_describe(plugin, error)}") from None
    found = getattr(module, "METHODS", None)
    if not isinstance(found, Mapping) or not found or not all(isinstance(name, str) for name in found):
        raise InputError(f'{plugin.file_name} must define METHODS, such as {{"my-method": function}}.')
    for name, method in found.items():
        if not (callable(method) or _is_clusterer(method)):
            raise InputError(
                f"{plugin.file_name} must define METHODS as functions or scikit-learn clusterers, but '{name}' is a "
                f"{type(method).__name__}, which has no fit_predict."
            )
    return found


@contextmanager
def _errors_reported(plugin: Plugin, name: str) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        raise RunError(f"The method '{name}' raised {_describe(plugin, error)}") from None


def _check_arguments(plugin: Plugin, name: str, arguments: Mapping[str, Any]) -> None:
    given = _methods(plugin)[name]
    with _errors_reported(plugin, name):
        if _is_clusterer(given):
            accepted = list(_new_model(given).get_params())
        else:
            _points, *parameters = inspect.signature(given).parameters.values()
            if any(each.kind is each.VAR_KEYWORD for each in parameters):
                return
            accepted = [each.name for each in parameters]
    for key in arguments:
        if key not in accepted:
            advice = suggestion(key, accepted) if accepted else "It takes only the points."
            raise InputError(f"'{key}' is not an argument of {name}. {advice}")


def _new_model(given: Any) -> Any:
    from sklearn.base import clone  # Slow to import.

    return given() if isinstance(given, type) else clone(given)


def _fit(plugin: Plugin, name: str, arguments: Mapping[str, Any], points: Floats, k: int, seed: int) -> Ints:
    ours = {"n_clusters": k, "random_state": seed}
    with _errors_reported(plugin, name):
        model = _new_model(_methods(plugin)[name])
        own_names = {key: key.rpartition("__")[2] for key in model.get_params()}  # A pipeline's steps have theirs.
        model.set_params(**{key: ours[own] for key, own in own_names.items() if own in ours} | dict(arguments))
        labels = np.asarray(model.fit_predict(points.copy()))
    if labels.shape != (len(points),):
        raise RunError(f"The method '{name}' returned labels of shape {labels.shape}, not {(len(points),)}.")
    return np.unique(labels, return_inverse=True)[1]


def _call(plugin: Plugin, name: str, arguments: Mapping[str, Any], points: Floats) -> sparse.csr_matrix:
    with _errors_reported(plugin, name):
        result = _methods(plugin)[name](points.copy(), **arguments)  # The other methods must see the same points.
    if not (sparse.issparse(result) or isinstance(result, np.ndarray)):
        raise RunError(f"The method '{name}' returned {type(result).__name__}, not an array or a sparse matrix.")
    if result.shape != (len(points),) * 2:
        raise RunError(f"The method '{name}' returned shape {result.shape}, not {(len(points),) * 2}.")
    if result.dtype.kind not in "biuf":
        raise RunError(f"The method '{name}' returned {result.dtype} values, not real numbers.")
    matrix = sparse.csr_matrix(result.astype(np.float64))
    if not np.isfinite(matrix.data).all():
        raise RunError(f"The method '{name}' returned a NaN or an infinite coefficient.")
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix
