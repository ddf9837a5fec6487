"""Which code made a result. Nothing here records a path or a host name."""

import hashlib
import json
import platform
import subprocess
from functools import cache
from importlib.metadata import distributions, version
from pathlib import Path
from typing import Any

import ssc_cli

PACKAGE = Path(ssc_cli.__file__).parent
_NUMERICAL = ("numpy", "scipy", "scikit-learn", "numba")
_PRESENTATION = ("cli", "figures", "report", "workflow")


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


@cache
def code_fingerprint() -> str:
    """Changes with anything that can change a table: our source below the figures, and the numerical libraries."""
    paths = sorted(path for path in PACKAGE.rglob("*.py") if path.relative_to(PACKAGE).parts[0] not in _PRESENTATION)
    return digest([path.read_text(encoding="utf-8") for path in paths], [version(name) for name in _NUMERICAL])


def environment() -> dict[str, Any]:
    return {
        "versions": {"ssc-repro": ssc_cli.__version__, "python": platform.python_version(), **_libraries()},
        **_commit(),
        "code_fingerprint": code_fingerprint(),
    }


@cache
def _libraries() -> dict[str, str]:
    return {name: version(name) for name in (*_NUMERICAL, "pandas", "matplotlib")}


@cache
def _commit() -> dict[str, Any]:
    if (PACKAGE.parent / ".git").exists():
        try:
            # A run rewrites results/, which does not make the code dirty.
            changes = _git("status", "--porcelain", "--", ".", ":!results")
            return {"commit": _git("rev-parse", "HEAD"), "dirty": bool(changes)}
        except (OSError, subprocess.SubprocessError):
            pass
    for installed in distributions(name="ssc-repro"):
        origin = json.loads(installed.read_text("direct_url.json") or "{}")
        commit = origin.get("vcs_info", {}).get("commit_id")
        if commit:
            return {"commit": commit, "dirty": False}
    return {"commit": None, "dirty": None}


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(PACKAGE.parent), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=10).stdout.strip()
