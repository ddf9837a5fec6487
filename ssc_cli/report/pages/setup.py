"""The report's table of what was run."""

from typing import Any

import pandas as pd

from ssc_cli.datasets.images.download import FINGERPRINT
from ssc_cli.report import markdown
from ssc_cli.report.result_folder import ResultFolder

_RUNS = {"synth": "Synthetic", "yaleb": "Faces", "cost": "Time", "theorem-check": "Theorem"}


def section(source: ResultFolder) -> list[str]:
    rows = []
    for command, name in _RUNS.items():
        if command not in source.runs:
            continue
        settings = source.runs[command]["settings"]
        try:
            data = _data(command, settings, source.runs[command].get("data_fingerprint"))
            more = {"m_max": _picks(settings), "tau": settings.get("tau", 0.0), "trials": str(settings["trials"])}
            rows.append({"run": name, "data": data} | more)
        except (KeyError, TypeError, AttributeError):  # It was edited by hand.
            rows.append({"run": name, "data": "The manifest does not say."})
    return ["## Set-up", markdown.table(pd.DataFrame(rows))] if rows else []


def _data(command: str, settings: dict[str, Any], fingerprint: str | None) -> str:
    if command == "yaleb":
        reduction = f"PCA to n = {settings['reduced_dim']}" if settings.get("reduced_dim") else "no PCA"
        faces = "Extended Yale B, as cropped" if fingerprint == FINGERPRINT else "The faces that were given"
        return f"{faces}; {reduction}; unit length"
    if command == "theorem-check":
        return "; ".join(map(_named_size, settings["sizes"]))
    if command == "cost":
        return f"{_size(settings)}, on one thread"
    if settings.get("model"):
        return f"The model {settings['model']}, from a plug-in"
    return f"{_size(settings)}; {settings['construction']} subspaces, {settings['noise']} noise"


def _size(model: dict[str, Any]) -> str:
    template = (
        "{subspaces} subspaces of d = {subspace_dim} in n = {ambient_dim}, with {points_per_subspace} points each"
    )
    return template.format(**model)


def _named_size(size: dict[str, Any]) -> str:
    text = f"{size['name']}: {_size(size)}"
    return f"{text}, m_max {size['m_max']}" if size["m_max"] else text


def _picks(settings: dict[str, Any]) -> str:
    if isinstance(settings["m_max"], list):
        values = settings["m_max"]
    else:
        by_method = settings.get("method_settings", {})
        values = [by_method[name]["m_max"] for name in ("mp", "omp") if name in by_method]
    return ", ".join(map(str, dict.fromkeys(values)))
