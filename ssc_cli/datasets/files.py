"""What every reader needs: size limits, text encodings, and a plain word on files that are something else."""

import codecs
import hashlib
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from ssc_cli.errors import InputError

MAX_POINTS = 500_000
MAX_VALUES = 200_000_000
MAX_FILE_BYTES = 4 * 2**30

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WEB_PAGE = "is an HTML page, probably from a failed download. Fetch the file again."
_PICKLE = "is a Python pickle, which is never loaded because it can run code. Save a numeric array instead."
_IMPOSTORS = {
    b"version https://git-lfs": "is a Git LFS pointer, not the data. Run `git lfs pull`.",
    b"<!doctype": _WEB_PAGE,
    b"<html": _WEB_PAGE,
    b"\x1f\x8b": "is compressed with gzip. Unpack it first.",
    **{bytes([0x80, protocol]): _PICKLE for protocol in range(2, 6)},
}


def check_file(path: Path, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """Refuse a file that is missing, empty, too large or not what it claims. Returns its first bytes."""
    if not path.is_file():
        raise InputError(f"{path} {'is not a file' if path.exists() else 'does not exist'}.")
    if (size := path.stat().st_size) > max_bytes:
        raise InputError(f"{path} is {size / 2**20:,.1f} MiB; the limit is {max_bytes // 2**20:,} MiB.")
    with path.open("rb") as stream:
        head = stream.read(1024)
    if not head:
        raise InputError(f"{path} is empty.")
    start = head.removeprefix(codecs.BOM_UTF8).lstrip().lower()
    for signature, complaint in _IMPOSTORS.items():
        if start.startswith(signature):
            raise InputError(f"{path} {complaint}")
    return head


def check_size(source: object, shape: Sequence[int]) -> None:
    if (values := math.prod(shape)) > MAX_VALUES:
        raise InputError(f"{source} holds at least {values:,} values; the limit is {MAX_VALUES:,}.")


def detect_encoding(path: Path, max_bytes: int = MAX_FILE_BYTES) -> str:
    """What the file marks; else UTF-8 if it is valid as that; else Windows-1252."""
    head = check_file(path, max_bytes)
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    if b"\0" in head:
        raise InputError(f"{path} is not a text file. If it is a spreadsheet, save it as CSV.")
    try:
        with path.open(encoding="utf-8") as stream:
            while stream.read(2**22):
                pass
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def open_text(path: Path, encoding: str) -> TextIO:
    try:
        return path.open(encoding=encoding, errors="replace")
    except LookupError:
        raise InputError(f"Unknown text encoding '{encoding}'. Examples: utf-8, cp1251, shift_jis.") from None


def read_text(path: Path, max_bytes: int = MAX_FILE_BYTES) -> str:
    with open_text(path, detect_encoding(path, max_bytes)) as stream:
        return stream.read().lstrip("\ufeff")


def fingerprint(*arrays: Any) -> str:
    """SHA-256 of shapes and values, so that it does not depend on the file they came from."""
    digest = hashlib.sha256()
    for array in map(np.ascontiguousarray, arrays):
        digest.update(f"{array.dtype.str}{array.shape}".encode())
        digest.update(array.data)
    return f"sha256:{digest.hexdigest()}"
