"""Text in whatever encoding it was saved."""

import codecs
from pathlib import Path
from typing import TextIO

from ssc_cli.datasets.files import MAX_FILE_BYTES, check_file
from ssc_cli.datasets.signatures import refuse_other_formats
from ssc_cli.errors import InputError, notices

LEGACY = "cp1252"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(head: bytes) -> str | None:
    """What a byte-order mark says, or the zeros of UTF-16."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def detect_encoding(path: Path, given: str | None = None) -> str:
    """`given`; else what the file marks; else UTF-8 if it is valid as that; else Windows-1252."""
    head = check_file(path)
    marked = marked_encoding(head)
    if given:
        try:
            name = codecs.lookup(given).name
            head.decode(name, "replace")
        except (LookupError, ValueError):
            raise InputError(f"Unknown text encoding '{given}'. Examples: utf-8, cp1251, shift_jis.") from None
        if name in ("utf-16", "utf-32"):  # Python wants a byte-order mark for these.
            return marked if marked and marked.startswith(name) else f"{name}-le"
        return name
    if marked:
        return marked
    try:
        with path.open(encoding="utf-8") as stream:
            while stream.read(2**22):
                pass
    except UnicodeDecodeError:
        return LEGACY
    return "utf-8"


def encoding_warnings(source: object, encoding: str, given: str | None) -> list[str]:
    if encoding != LEGACY or given:
        return []
    return [
        f"{source} is not UTF-8 and was read as Windows-1252, so ids and labels may be garbled. "
        "--encoding names another."
    ]


def open_text(path: Path, encoding: str | None = None) -> TextIO:
    return path.open(encoding=encoding or detect_encoding(path), errors="replace")


def read_text(path: Path, max_bytes: int = MAX_FILE_BYTES) -> str:
    """A config, a manifest or a result table."""
    head = check_file(path, max_bytes)
    refuse_other_formats(path, head)
    if b"\0" in head and not marked_encoding(head):
        raise InputError(f"{path} is not a text file. If it is a spreadsheet, save it as CSV.")
    encoding = detect_encoding(path)
    if encoding == LEGACY:
        notices.warning(f"Warning: {path} is not UTF-8 and was read as Windows-1252, so names in it may be garbled.")
    with open_text(path, encoding) as stream:
        return stream.read().lstrip("\ufeff")


def decode(value: object) -> str:
    """A string from an array, which may hold it as bytes."""
    if not isinstance(value, bytes):
        return str(value)
    try:
        return value.decode()
    except UnicodeDecodeError:
        return value.decode(LEGACY, "replace")
