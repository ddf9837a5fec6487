"""Whether a folder's filesystem can lock files. Some that clusters use cannot."""

import sys
import tempfile
from pathlib import Path


def has_locks(folder: Path) -> bool:
    """Asked of a file that nobody else can hold, since filelock may report a lack of locks as a busy lock."""
    if sys.platform == "win32":
        return True
    import fcntl

    with tempfile.TemporaryFile(dir=folder) as probe:
        try:
            fcntl.flock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            return False
    return True
