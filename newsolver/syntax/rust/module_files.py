"""The files of a crate's modules."""

from pathlib import Path

from newsolver.errors import FileError
from newsolver.syntax.source import Source


class NotOneFile(FileError):
    """A module has two files, or none."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code, self.args = code, (code, message)


class ModuleFiles:
    """Remembers what it found, so that the crate can be read again where the files are not."""

    def __init__(self) -> None:
        #: Or why none could be read.
        self._found: dict[tuple[Path, ...], tuple[Path, Source] | FileError] = {}

    def read(self, choices: tuple[Path, ...]) -> tuple[Path, Source]:
        if choices not in self._found:
            try:
                self._found[choices] = _read(choices)
            except FileError as error:
                self._found[choices] = error
            except OSError as error:
                self._found[choices] = FileError(str(error))
        found = self._found[choices]
        if isinstance(found, FileError):
            raise found
        return found


def _read(choices: tuple[Path, ...]) -> tuple[Path, Source]:
    there = [each for each in choices if each.exists()]
    if not there:
        raise NotOneFile("E0583", f"there is no file {' or '.join(map(str, choices))}")
    if there[1:]:
        raise NotOneFile("E0761", f"it has two files, {' and '.join(map(str, there))}")
    if not there[0].is_file():
        # Reading a pipe or a terminal might never end.
        raise FileError(f"{there[0]} is not a file")
    return there[0], Source.read(there[0])
