"""What each command does, and how its faults are shown."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sae_engine.cli.parser import build_parser
from sae_engine.cli.settings import following_season, project_from
from sae_engine.core.jobs import job_of
from sae_engine.estimators import ESTIMATORS
from sae_engine.export.copies import Copy, export_records, export_report, refuse_filled
from sae_engine.export.field_sheet import hidden_part
from sae_engine.export.text import as_text, write_csv
from sae_engine.jobs.preparation import Preparation
from sae_engine.storage import load_project, save_project
from sae_engine.storage.project import Project
from sae_engine.support import (
    InputError,
    Watch,
    all_or_none,
    command_streams,
    listing,
    matching,
    only_match,
    resolved,
    unwatched,
)
from sae_engine.workflow.answering import open_queries
from sae_engine.workflow.checking import questions_of
from sae_engine.workflow.examples import EXAMPLES
from sae_engine.workflow.handing_over import opening_pages
from sae_engine.workflow.running import run_study

_FLAG_FOR = {
    "missing-values": "--leave-out-incomplete, --fill-down, --new-units",
    "sheet-has-values": "--overwrite",
    "which-category": "--category",
    "needs-list": "--list",
    "unselected-ids": "--list",
    "which-value": "--correct",
    "needs-true-values": "--constants-from",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Bad input gives one message on standard error, and exit status 2."""
    with command_streams():
        return _status_of(argv)


def _status_of(argv: Sequence[str] | None) -> int:
    arguments = Namespace()
    try:
        _run(build_parser().parse_args(argv, arguments))
        sys.stdout.flush()
    except InputError as error:
        _clear_progress()
        problem = error.problem
        flag = (
            f"--{problem.setting.replace('_', '-')}"
            if problem.name == "no-column"
            else _FLAG_FOR.get(problem.name)
        )
        message = (vars(arguments).get("details") and problem.details) or problem.message
        print(f"sae: {message}" + (f" ({flag})" if flag else ""), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        cure = "Close other programs, or use fewer estimators, --threads 1, or part of the file."
        print(f"sae: The computer ran out of memory. {cure}", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"sae: The results could not be written: {error.strerror or error}.", file=sys.stderr)
        return 2
    return 0


def _run(arguments: Namespace) -> None:
    if arguments.command == "estimators":
        _list_estimators()
        return
    _expand_wildcards(arguments)
    _check_output(arguments)
    watch = _show_progress if sys.stderr.isatty() else unwatched
    project = _project(arguments, watch)
    prepared = Preparation(project.study, project.inputs)
    outcome = run_study(project.study, project.inputs, watch, None, arguments.threads, prepared)
    with all_or_none():
        written = _write(arguments, replace(project, outcome=outcome), prepared, watch)
    _clear_progress()
    repeated = vars(arguments).get("repeated", {}).values()
    for note in (*repeated, *outcome.report.notes, *_how_to_answer(prepared), *written):
        print(f"Note: {note}", file=sys.stderr)
    if arguments.csv:
        write_csv(outcome.report.records, sys.stdout)
    else:
        print(as_text(outcome.report))


def _how_to_answer(prepared: Preparation) -> list[str]:
    """The flags that settle each open question."""
    asked = (each for target in prepared.targets for each in questions_of(prepared, target))
    ways = {each.request: [reply.flags for reply in each.replies if reply.flags] for each in asked}
    return [f"{request} Add {', or '.join(flags)}." for request, flags in ways.items() if flags]


def _write(
    arguments: Namespace, project: Project, prepared: Preparation, watch: Watch
) -> list[str]:
    """Write the files that were asked for, and return what should be said of them."""
    assert project.outcome is not None
    flags, report, notes = vars(arguments), project.outcome.report, []
    if arguments.save and not arguments.overwrite:
        refuse_filled(Path(arguments.save))
    if arguments.out and Path(arguments.out).suffix.lower() == ".csv":
        export_records(
            report, Path(arguments.out), bool(flags.get("for_publication")), arguments.overwrite
        )
    elif arguments.out:
        copy: Copy = "visible" if flags.get("no_hidden_part") else "working"
        copy = "publication" if flags.get("for_publication") else copy
        bulletin = opening_pages(project, copy)
        files = export_report(
            report, Path(arguments.out), copy, arguments.overwrite, watch, bulletin
        )
        names = listing([file.name for file in files], 50)
        if (hidden := hidden_part(report)) and copy == "working":
            notes.append(f"Wrote {names}. {hidden.paragraphs[0]} --no-hidden-part leaves it out.")
        elif files != [Path(arguments.out)]:
            notes.append(f"Wrote {names}.")
    if flags.get("queries") and job_of(project.study).has_returns:
        export_report(
            open_queries(prepared), Path(arguments.queries), overwrite=arguments.overwrite
        )
    if arguments.save:
        save_project(project, Path(arguments.save), watch)
    return notes


def _project(arguments: Namespace, watch: Watch) -> Project:
    if arguments.command == "run":
        return load_project(Path(arguments.file), watch)
    if arguments.command == "next":
        return following_season(arguments, watch)
    if arguments.command == "example":
        return next(example for example in EXAMPLES if example.id == arguments.name).load()
    return project_from(arguments, watch)


def _expand_wildcards(arguments: Namespace) -> None:
    """Windows leaves `team-*.xlsx` to the program."""
    flags = vars(arguments)
    if "sheets" in flags:
        names = (arguments.file, *arguments.sheets)
        arguments.file, *arguments.sheets = (file for name in names for file in matching(name))
    if flags.get("sample"):
        arguments.sample = [file for name in arguments.sample for file in matching(name)]
    for flag in ("file", "adjacency", "boundaries"):
        if flags.get(flag):
            flags[flag] = only_match(flags[flag])


def _check_output(arguments: Namespace) -> None:
    """Refuse, before any work, to write over a file that is being read."""
    if arguments.threads is not None and not 1 <= arguments.threads <= 256:
        raise InputError("bad-arguments", "--threads must be from 1 to 256.")
    flags = vars(arguments)
    if flags.get("for_publication") and not arguments.out:
        raise InputError("bad-arguments", "--for-publication says what --out writes. Add --out.")
    names = (
        *map(flags.get, ("file", "adjacency", "boundaries", "list")),
        *(flags.get("sheets") or ()),
        *(flags.get("sample") or ()),
        *(flags.get("areas") or ()),
    )
    read = [Path(name) for name in names if name]
    written = [
        arguments.out,
        flags.get("queries"),
        None if arguments.command in ("run", "next") else arguments.save,
    ]
    for target in (Path(name) for name in written if name):
        if any(resolved(target) == resolved(source) for source in read):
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
