"""What each command does, and how its faults are shown."""

import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sae_engine.cli.parser import build_parser
from sae_engine.cli.settings import project_from
from sae_engine.estimators import ESTIMATORS
from sae_engine.export.text import as_text, write_csv
from sae_engine.export.workbook import write_workbook
from sae_engine.storage import load_project, save_project
from sae_engine.storage.project import Project
from sae_engine.support.problems import InputError
from sae_engine.support.progress import Watch, unwatched
from sae_engine.workflow.examples import EXAMPLES
from sae_engine.workflow.running import run_study

_FLAG_FOR = {
    "missing-values": "--leave-out-incomplete, --fill-down",
    "needs-true-values": "--constants-from",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Bad input gives one message on standard error, and exit status 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        _run(build_parser().parse_args(argv))
    except InputError as error:
        _clear_progress()
        problem = error.problem
        flag = (
            f"--{problem.setting.replace('_', '-')}"
            if problem.name == "no-column"
            else _FLAG_FOR.get(problem.name)
        )
        print(f"sae: {problem.message}" + (f" ({flag})" if flag else ""), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _run(arguments: Namespace) -> None:
    if arguments.command == "estimators":
        _list_estimators()
        return
    _check_output(arguments)
    watch = _show_progress if sys.stderr.isatty() else unwatched
    project = _project(arguments, watch)
    outcome = run_study(project.study, project.inputs, watch, threads=arguments.threads)
    if arguments.out:
        write_workbook(outcome.report, Path(arguments.out), watch)
    if arguments.save:
        save_project(replace(project, outcome=outcome), Path(arguments.save), watch)
    _clear_progress()
    for note in outcome.report.notes:
        print(f"Note: {note}", file=sys.stderr)
    if arguments.csv:
        write_csv(outcome.report.records, sys.stdout)
    else:
        print(as_text(outcome.report))
    sys.stdout.flush()


def _project(arguments: Namespace, watch: Watch) -> Project:
    if arguments.command == "run":
        return load_project(Path(arguments.file), watch)
    if arguments.command == "example":
        return next(example for example in EXAMPLES if example.id == arguments.name).load()
    return project_from(arguments, watch)


def _check_output(arguments: Namespace) -> None:
    """Refuse, before any work, to write over a file that is being read."""
    if arguments.threads is not None and not 1 <= arguments.threads <= 256:
        raise InputError("bad-arguments", "--threads must be from 1 to 256.")
    read = [Path(name) for key in ("file", "sample") if (name := getattr(arguments, key, None))]
    written = [arguments.out, None if arguments.command == "run" else arguments.save]
    for target in (Path(name) for name in written if name):
        if any(target.resolve() == source.resolve() for source in read):
            raise InputError(
                "target-is-source",
                f"{target} is a file that this command reads or writes already. "
                "Choose another name.",
            )
        read.append(target)


def _list_estimators() -> None:
    for estimator in ESTIMATORS.values():
        print(f"{estimator.id}\n    {estimator.formula}")
        for constant in estimator.constants:
            choices = ", ".join(constant.choices)
            print(f"    {constant.name}= {choices} ({constant.default} unless given)")


def _show_progress(share: float, doing: str) -> None:
    print(f"\r{doing[:50]:<50} {share:4.0%}", end="", file=sys.stderr, flush=True)


def _clear_progress() -> None:
    if sys.stderr.isatty():
        print("\r" + " " * 56 + "\r", end="", file=sys.stderr)
