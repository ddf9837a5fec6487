"""Which files we wrote. No other file is ever deleted or replaced.

The manifest has a checksum of each file of a run. `plot` and `report` may write where there is no manifest, so their
files are known by what they hold.
"""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

PLUGIN = "plugin"  # The folder for a copy of the plug-in, which is run only if --plugin names it.

_HEAD = 4096  # bytes
# Every release's files begin so. Matplotlib would date a PDF or an SVG, and save a PNG at another resolution.
_SIGNATURES = {
    ".png": rb"\x89PNG.{1,80}Software\0Matplotlib.{1,80}pHYs\0\0\x1e\xc2",
    ".svg": rb"<\?xml(?!.*<dc:date>|.*inkscape).*<dc:title>Matplotlib",
    "claims.csv": rb"claim,verdict,statement,cells_holding,",
    "REPORT.md": rb"# Which of the paper's claims hold\?\s",
    "DETAILS.md": rb"# The evidence in detail\s+\[The report\]",
    "FIGURES.md": rb"# Figures\s+From this folder, with `FOLDER`",
    "COMPARISONS.md": r"# Comparisons\s+(## |- )?\[?(Greedy against ℓ1|Every method at|auto and its|The field's bench|"
    r"Images\]|Held-out sets|Other people's tables|Beyond the paper|Every method, tuned)".encode(),
    "report.html": rb"<!DOCTYPE html>.*<title>Which of the paper&#x27;s claims hold\?</title>",
}


def checksum(content: bytes) -> str:
    """Git may change the ends of a file's lines, and that is no edit."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


def is_ours(folder: Path, name: str, runs: Mapping[str, Mapping[str, Any]]) -> bool:
    """Of a file that exists. `runs` are the entries of the folder's manifest."""
    if not (folder / name).is_file():
        return False
    content = (folder / name).read_bytes()
    for run in runs.values():
        if "checksums" in run:
            # On some systems, names that differ only in case are one file.
            known = {known for other, known in run["checksums"].items() if other.casefold() == name.casefold()}
            if known and checksum(content) in known:
                return True
        elif name in run["files"] and not name.startswith(f"{PLUGIN}/"):
            return True  # An earlier release kept no checksums, and could list a user's own source as its copy.
    if name.endswith(".pdf"):
        return b"/Producer (Matplotlib" in content and not re.search(rb"/(Creation|Mod)Date", content)
    signature = _SIGNATURES.get(name) or _SIGNATURES.get(Path(name).suffix)
    return signature is not None and re.match(signature, content[:_HEAD], re.DOTALL) is not None
