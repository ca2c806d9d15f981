"""Where indexes lie, when one is valid, and how many are kept."""

import hashlib
import stat
from contextlib import suppress
from pathlib import Path

from newsolver import files
from newsolver.errors import Error
from newsolver.recording import VERSION

#: Of all indexes together. Those that were used longest ago go first.
MOST_BYTES = 200_000_000
#: Raise this whenever the rows change.
_FORMAT = 1


def index_path(trace: str, *choices: object) -> Path | None:
    """Any change to the file, or to the `choices` that its replay depends on, gives another path.

    Standard input and pipes have none.
    """
    with suppress(OSError, ValueError, RuntimeError):
        status = Path(trace).stat()
        if stat.S_ISREG(status.st_mode) and trace != files.STANDARD_INPUT:
            # Unlike the time of modification, `st_ctime` cannot be set back.
            times = status.st_mtime_ns, status.st_ctime_ns
            key = VERSION, _FORMAT, status.st_dev, status.st_ino, status.st_size, times, choices
            name = hashlib.sha256(repr(key).encode()).hexdigest()[:32]
            return files.cache_folder() / "indexes" / f"{name}.zip"
    return None


def keep(path: Path, index: bytes) -> None:
    """A full or read-only disk only means that the next command is slower."""
    with suppress(OSError, Error):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with files.writing(path, is_ours=True) as stream:
            stream.write(index)
        room = MOST_BYTES
        for each in sorted(path.parent.glob("*.zip"), key=lambda each: -each.stat().st_mtime_ns):
            if (room := room - each.stat().st_size) < 0:
                each.unlink()
