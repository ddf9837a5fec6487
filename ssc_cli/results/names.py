"""The names of methods, as a table holds them and as a reader sees them."""

from collections.abc import Iterable, Mapping
from typing import Any

from ssc_cli.core.coding.methods import BUILT_IN
from ssc_cli.results.axes import display_name

_LABELS = {
    "mp": "MP",
    "omp": "OMP",
    "damped-mp": "damped MP",
    "tsc": "TSC",
    "l1": "ℓ1",
    "ensc": "EnSC",
    "lsr": "sparsified LSR",
    "ssc": "ℓ1-SSC",
    "kmeans": "k-means",
    "knn-spectral": "kNN spectral",
}


def method_label(name: str) -> str:
    return display_name(name) or _LABELS.get(name, name)


def method_behind(label: str, settings: Mapping[str, Any]) -> str:
    """The method that a name in a run's tables stands for, such as 'l1' for 'l1 (5)'."""
    return settings.get("method_settings", {}).get(label, {}).get("method") or label


def custom_methods(labels: Iterable[str], settings: Mapping[str, Any]) -> list[str]:
    """Those that came from a plug-in."""
    return [label for label in dict.fromkeys(labels) if method_behind(label, settings) not in BUILT_IN]
