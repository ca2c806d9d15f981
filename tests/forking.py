"""Runs commands in forks of a process that has imported newsolver, as start-up is most of a run.

Each line of input is a command in JSON, and is answered with its exit status.
"""

import json
import os
import sys
from importlib import import_module
from pathlib import Path

import newsolver
from newsolver.cli import COMMANDS, main


def run(arguments, folder, cwd, environment):
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        mode = os.O_WRONLY | os.O_CREAT if number else os.O_RDONLY
        os.dup2(os.open(Path(folder, name), mode), number)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = ["newsolver", *arguments]
    try:
        main()
    except SystemExit as end:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(end.code or 0)


if __name__ == "__main__":
    for command in COMMANDS:
        import_module(f"newsolver.cli.{command}")
    newsolver.parse("A")
    newsolver.parse("", "chalk")
    newsolver.check(newsolver.parse("fn main() {}", "rust"))
    # The commands have standard input to themselves.
    for line in os.fdopen(os.dup(0)):
        if not (child := os.fork()):
            run(*json.loads(line))
        os.write(1, b"%d\n" % os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
