"""`depana parallelize`: adds OpenMP directives to source files."""

import argparse
import os
import re
import sys
from collections.abc import Iterable
from itertools import chain

import depana
from depana.commands import Status, shared
from depana.openmp.account import full_account, short_account
from depana.openmp.choice import MIN_WORK
from depana.openmp.rewriting import added_lines
from depana.openmp.stacks import STACK_BYTES
from depana.report.diff import unified_diff
from depana.report.output import write_bytes
from depana.words import message_line


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        metavar="FILE",
        help="a Fortran or C file; with --diff or --in-place, several files or folders",
    )
    add = parser.add_argument_group("result").add_argument
    add("-o", "--output", metavar="FILE", help="write here, not to standard output")
    add("--diff", action="store_true", help="give a unified diff, not the whole file")
    add("--in-place", action="store_true", help="replace each file that changes")
    add("--no-reductions", action="store_true", help="keep results the same bit for bit")
    add("--all", action="store_true", help="list every loop, not just the heaviest")
    add("-q", "--quiet", action="store_true", help="do not list the loops on standard error")
    add(
        "--with",
        dest="context",
        action="append",
        default=[],
        metavar="PATH",
        help="also read this file or folder, for its modules and routines",
    )
    add = parser.add_argument_group("choice of loops").add_argument
    add("--every-loop", action="store_true", help="mark loops whether or not they pay")
    add("--loops-only", action="store_true", help="add no ordered, critical or threadprivate")
    add(
        "--min-work",
        type=int,
        default=MIN_WORK,
        metavar="N",
        help="the fewest operations for which threads pay (default: %(default)s)",
    )
    add(
        "--stack-size",
        type=_size,
        default=STACK_BYTES,
        metavar="SIZE",
        help=f"that a loop may use of each thread's stack, as 64M (default: {STACK_BYTES >> 10}K)",
    )
    shared.add_option_flags(parser)
    shared.add_run_flags(parser)


def _size(text: str) -> int:
    """As OMP_STACKSIZE is written."""
    found = re.fullmatch(r"([0-9]{1,12})([BKMG]?)", text.upper())
    if found is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 512K, 64M or 1G")
    return int(found[1]) << 10 * "BKMG".index(found[2] or "K")


def run(arguments: argparse.Namespace) -> int:
    options = shared.options_from(arguments)
    _check_call(arguments)
    status, pieces = Status.DONE, []
    plans = depana.plan_openmp(
        arguments.paths,
        options,
        context=arguments.context,
        reductions=not arguments.no_reductions,
        every_loop=arguments.every_loop,
        min_work=arguments.min_work,
        stack_size=arguments.stack_size,
        companions=not arguments.loops_only,
        jobs=arguments.jobs,
        cache=not arguments.no_cache,
    )
    done, messages = [], shared.Messages()
    for plan in plans:
        path = plan.report.path
        messages.tell(plan.report)
        if plan.insert is None:
            status = Status.ERROR
            continue
        added = added_lines(plan, options.line_length)
        new = plan.insert(added)
        if not arguments.in_place:
            pieces.append(unified_diff(path, plan.insert({}), new) if arguments.diff else new)
        elif added and not _replace(path, new):
            status = Status.ERROR
            continue
        done.append(plan)
    messages.finish()
    if done and not arguments.quiet:
        if arguments.all or arguments.every_loop:
            _tell(chain(*map(full_account, done)))
        else:
            _tell(short_account(done, arguments.min_work, options.whole_program))
    if pieces:
        write_bytes(arguments.output, b"".join(pieces))
    return status


def _check_call(arguments: argparse.Namespace) -> None:
    if arguments.in_place and (arguments.diff or arguments.output):
        raise depana.UsageError("--in-place goes with neither --diff nor -o")
    several = len(arguments.paths) > 1 or os.path.isdir(arguments.paths[0])
    if several and not (arguments.in_place or arguments.diff):
        raise depana.UsageError(
            "several files need --diff or --in-place; give those that are only to be read "
            "with --with"
        )
    if arguments.diff:
        shared.protect_sources(arguments)
    from depana.driver.sources import find_sources

    inputs = find_sources([*arguments.paths, *arguments.context])
    shared.refuse_to_overwrite(arguments.output, [*inputs, arguments.compile_commands])


def _tell(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def _replace(path: str, content: bytes) -> bool:
    try:
        write_bytes(os.path.abspath(path), content)
    except depana.UsageError as error:  # the other files are still done
        _tell([message_line(path, 0, f"error: {error}")])
        return False
    return True
