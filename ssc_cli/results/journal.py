"""Finished trials, appended as they arrive, so that an interrupted run can continue."""

import json
import zlib
from pathlib import Path
from typing import Any

from ssc_cli.results.folder import SAVED
from ssc_cli.results.manifest import Run


class Journal:
    """A line is a checksum and one trial's JSON. The file's name ties it to the settings, data and code."""

    def __init__(self, folder: Path, run: Run) -> None:
        self.path = folder / SAVED / f"{run.command}.{run.key[:24]}.jsonl"
        self._command = run.command

    def load(self) -> dict[int, Any]:
        """Trials by index. A line torn by a kill or a full disk fails its checksum and is passed over."""
        saved = {}
        for line in self.path.read_bytes().splitlines() if self.path.exists() else ():
            checksum, _, record = line.partition(b" ")
            if record and checksum == b"%08x" % zlib.crc32(record):
                index, outcome = json.loads(record)
                saved[index] = outcome
        return saved

    def append(self, index: int, outcome: Any) -> None:
        record = json.dumps([index, outcome], separators=(",", ":")).encode()
        with self.path.open("ab") as file:
            file.write(b"\n%08x %s" % (zlib.crc32(record), record))  # The newline first ends any torn line.

    def discard_others(self) -> None:
        """Drop the saved work of this command's earlier runs in the folder."""
        for path in self.path.parent.glob(f"{self._command}.*.jsonl"):
            if path != self.path:
                path.unlink()
