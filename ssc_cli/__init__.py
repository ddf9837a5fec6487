"""Sparse subspace clustering by greedy neighbour selection. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ssc_cli.estimator import SparseSubspaceClustering
    from ssc_cli.representation import self_represent
    from ssc_cli.samples import make_subspaces
    from ssc_cli.theory.lemma import inner_product_bounds
    from ssc_cli.workflow.from_python import run_experiment

__version__ = "0.1.0"
__all__ = ["SparseSubspaceClustering", "inner_product_bounds", "make_subspaces", "run_experiment", "self_represent"]

_HOMES = {
    "SparseSubspaceClustering": "estimator",
    "inner_product_bounds": "theory.lemma",
    "make_subspaces": "samples",
    "run_experiment": "workflow.from_python",
    "self_represent": "representation",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `ssc-repro --help` loads no numerical library.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
