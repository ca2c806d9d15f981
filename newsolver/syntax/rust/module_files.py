"""The files of a crate's modules."""

from pathlib import Path

from newsolver.errors import FileError
from newsolver.syntax.source import Source


class ModuleFiles:
    """Remembers what it found, so that the crate can be read again where the files are not."""

    def __init__(self) -> None:
        #: Or why none could be read.
        self._found: dict[tuple[Path, ...], tuple[Path, Source] | str] = {}

    def read(self, choices: tuple[Path, ...]) -> tuple[Path, Source]:
        if choices not in self._found:
            try:
                path = next((each for each in choices if each.is_file()), choices[0])
                self._found[choices] = path, Source.read(path)
            except (FileError, OSError) as error:
                self._found[choices] = str(error)
        found = self._found[choices]
        if isinstance(found, str):
            raise FileError(found)
        return found
