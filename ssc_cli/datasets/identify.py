"""A file's format, from its content, through gzip, bzip2, xz or a zip of one file."""

import bz2
import gzip
import lzma
import re
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from ssc_cli.datasets import signatures
from ssc_cli.datasets.files import MAX_FILE_BYTES, Source, check_file, chunks, damage_reported
from ssc_cli.datasets.folders import is_clutter
from ssc_cli.datasets.formats import envi, tiff, word2vec
from ssc_cli.datasets.text import marked_encoding
from ssc_cli.errors import InputError

_COMPRESSED: dict[bytes, Callable[[Path], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_BINARY = {
    rb"\x93NUMPY": "npy",
    rb"MATLAB 7\.3|(.{512}|.{1024}|.{2048})?\x89HDF\r\n": "hdf5",
    rb"MATLAB 5\.0|.{124}(\0\x01IM|\x01\0MI)": "matlab",
    rb"\0\0[\x08\x09\x0b-\x0e][\x01-\x05]": "idx",
    rb"PAR1\x15": "parquet",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP": "image",
    rb"BM.{4}\0{4}|P[1-6]\s+(#.*?\n\s*)*\d+\s+\d+\s*\n": "image",
}
# Matched against the text with its comment lines, or without them.
_HEADED = {r"(?i).{0,20}%%MatrixMarket": "matrix-market", r"([#%].*\n\s*)*[#%] name: \S+\s*\n[#%] type: ": "octave"}
_UNCOMMENTED = {
    r"(?i)@relation\s": "arff",
    r"([-+.,\deE]+[ \t]*\n)*[-+.,\deE]*([ \t]+qid:\d+)?([ \t]+\d+:[-+.\w]+)+[ \t]*(#.*)?(\n|[ \t:\d]*$)": "libsvm",
}
_MAX_LAYERS = 3


@contextmanager
def identified(path: Path, encoding: str | None = None) -> Iterator[Source]:
    """`path`, unpacked to a scratch file if need be. With an `encoding`, the user says that it is text."""
    head = check_file(path)
    file = path
    with ExitStack() as scratch:
        for _ in range(_MAX_LAYERS):
            with damage_reported(path), ExitStack() as opened:
                packed = _packed_stream(file, head, opened)
                if packed is None:
                    break
                file = Path(scratch.enter_context(tempfile.TemporaryDirectory()), "unpacked")
                head = _unpack(path, packed, file)
        with damage_reported(path):
            kind = _format(path, file, head, encoding)
        yield Source(path, file, kind, encoding)


def _packed_stream(file: Path, head: bytes, opened: ExitStack) -> Any:
    for pattern, unpacker in _COMPRESSED.items():
        if re.match(pattern, head):
            return opened.enter_context(unpacker(file))
    if head.startswith(b"PK\3\4"):
        archive = opened.enter_context(zipfile.ZipFile(file))
        members = [
            name for name in archive.namelist() if not name.endswith("/") and not is_clutter(PurePosixPath(name))
        ]
        if len(members) == 1 and not members[0].endswith((".npy", "data.pkl")):
            return opened.enter_context(archive.open(members[0]))
    return None


def _unpack(name: Path, packed: Any, file: Path) -> bytes:
    with file.open("wb") as stream:
        for chunk in chunks(packed):
            if stream.tell() + len(chunk) > MAX_FILE_BYTES:
                raise InputError(f"{name} unpacks to more than the limit of {MAX_FILE_BYTES // 2**20:,} MiB.")
            try:
                stream.write(chunk)
            except OSError as error:
                raise InputError(f"{name} cannot be unpacked in {tempfile.gettempdir()}: {error.strerror}.") from None
    if not file.stat().st_size:
        raise InputError(f"{name} is empty.")
    return check_file(file)


def _format(name: Path, file: Path, head: bytes, encoding: str | None) -> str:
    if envi.is_header(file) or (envi.header_beside(name) and not encoding):
        return "envi"
    if head.startswith(b"PK\3\4"):
        return _zip_format(name, file)
    if re.match(tiff.SIGNATURE, head):
        return "geotiff" if tiff.is_scene(file) else "image"
    for pattern, kind in _BINARY.items():
        if re.match(pattern, head, re.DOTALL):
            return kind
    signatures.refuse_other_formats(name, head, as_data=True)
    marked = marked_encoding(head)
    if b"\0" in head and not (marked or encoding):
        if ".mat" in map(str.lower, name.suffixes):
            return "matlab-4"  # It has no signature.
        raise InputError(f"{name} is not a text file, nor in a format that is read. Save it as CSV or .npy.")
    return _text_format(name, file, marked)


def _text_format(name: Path, file: Path, marked: str | None) -> str:
    with file.open(encoding=marked or "latin-1", errors="replace") as stream:
        text = stream.read(2**17).lstrip("\ufeff \t\n")
    if marked:
        signatures.refuse_other_formats(name, text[:1024].encode(), as_data=True)
    if word2vec.looks_like(text):
        return "word2vec"
    plain = "".join(line.lstrip(" \t") for line in text.splitlines(True) if line.strip()[:1] not in ("", "%", "#"))
    for patterns, sample in ((_HEADED, text), (_UNCOMMENTED, plain[:2000])):
        for text_pattern, kind in patterns.items():
            if re.match(text_pattern, sample):
                return kind
    if name.suffix.lower() in (".npy", ".npz"):
        raise InputError(f"{name} is not a NumPy file, whatever its name says.")
    return "text"


def _zip_format(name: Path, file: Path) -> str:
    with zipfile.ZipFile(file) as archive:
        members = archive.namelist()
    if any(member.endswith("data.pkl") for member in members):
        raise InputError(f"{name} {signatures.PYTORCH}")
    if "xl/workbook.xml" in members:
        return "xlsx"
    if "content.xml" in members and "mimetype" in members:
        raise InputError(f"{name} {signatures.OPEN_DOCUMENT}")
    return "npz" if any(member.endswith(".npy") for member in members) else "zip"
