"""Where `fuzz` and `review` save what they find."""

import hashlib
import shlex
from pathlib import Path

from newsolver.engines.setup import Setup
from newsolver.errors import FileError
from newsolver.feedback import warning
from newsolver.files import can_take, names_in, write_text
from newsolver.properties import DECISIONS_DIFFER, RUSTC_DISAGREES, RUSTC_FAILS
from newsolver.search_graph.rule_sets.variants import is_variant
from newsolver.shrinking.faults import Finding
from newsolver.syntax import EXTENSIONS


class FaultFolder:
    """Saves each finding as it comes. If that fails, the summary still shows it."""

    def __init__(self, path: str) -> None:
        self._path = Path(path)
        self._saved: dict[Finding, Path] = {}
        if self._path.exists() and not self._path.is_dir():
            raise FileError(f"cannot write faults to {path}: it is not a folder")

    def keep(self, findings: list[Finding]) -> list[Path]:
        for finding in findings:
            if finding not in self._saved:
                self._saved[finding] = self.save(finding)
        return [self._saved[finding] for finding in findings]

    def save(self, finding: Finding) -> Path:
        """Named by content, so that no run overwrites another's finding, or an edited one."""
        digest = hashlib.sha256(finding.scenario.encode()).hexdigest()[:8]
        extension = next(ending for ending, name in EXTENSIONS.items() if name == finding.syntax)
        names = names_in(self._path, f"{finding.property}-{digest}", extension)
        path = next(e for e in names if can_take(e, finding.scenario.encode(), is_all=True))
        try:
            self._path.mkdir(parents=True, exist_ok=True)
            write_text(path, finding.scenario)
        except (OSError, FileError) as error:
            warning(f"a finding was not saved: {error}")
        return path


def replaying(finding: Finding, path: Path, setup: Setup) -> str:
    """A file may name a variant only if an option does too."""
    if finding.property == DECISIONS_DIFFER:
        return shlex.join(["newsolver", "crosscheck", "--decisions", str(path), *setup.flags()])
    named = [("--rules", str(setup.rules)), *(("--with", each) for each in setup.experiments)]
    variants = [word for pair in named if is_variant(pair[1]) for word in pair]
    command = "crosscheck" if finding.property in (RUSTC_FAILS, RUSTC_DISAGREES) else "test"
    return shlex.join(["newsolver", command, str(path), *variants])
