"""Finished work, appended as it arrives, so that a run can continue or grow."""

import json
import zlib
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from ssc_cli.results.folder import SAVED, naming


class Journal:
    """The checkpoint. A line is a checksum, a key and one result's JSON. The key stands for all that it depends on."""

    def __init__(self, folder: Path, command: str) -> None:
        self.path = folder / SAVED / f"{command}.pieces.jsonl"
        self._command = command

    def _lines(self) -> Iterator[tuple[str, bytes]]:
        """A line torn by a kill or a full disk fails its checksum and is passed over."""
        for line in self.path.read_bytes().splitlines() if self.path.exists() else ():
            checksum, _, record = line.partition(b" ")
            if record and checksum == b"%08x" % zlib.crc32(record):
                key, _, result = record.partition(b" ")
                yield key.decode(), result

    def load(self, wanted: Collection[str]) -> dict[str, Any]:
        return {key: json.loads(result) for key, result in self._lines() if key in wanted}

    def append(self, results: Mapping[str, Any]) -> None:
        lines = [_line(key, json.dumps(result, separators=(",", ":")).encode()) for key, result in results.items()]
        with naming(self.path), self.path.open("ab") as file:
            file.write(b"".join(lines))

    def keep_only(self, wanted: Collection[str]) -> None:
        """Drop the rest of this command's checkpoint in the folder."""
        saved = dict(self._lines())
        if any(key not in wanted for key in saved):
            kept = self.path.with_suffix(".part")
            kept.write_bytes(b"".join(_line(key, result) for key, result in saved.items() if key in wanted))
            kept.replace(self.path)
        for path in self.path.parent.glob(f"{self._command}.*.jsonl"):
            if path != self.path:  # An earlier release wrote it.
                path.unlink()


def _line(key: str, result: bytes) -> bytes:
    record = b"%s %s" % (key.encode(), result)
    return b"\n%08x %s" % (zlib.crc32(record), record)  # The newline first ends any torn line.
