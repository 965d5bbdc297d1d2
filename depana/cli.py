"""The `depana` command: picks a subcommand, and turns each way of failing into one line."""

from __future__ import annotations

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from depana.commands import Status
from depana.driver.collector import use_own_allocator
from depana.options import UsageError

# Each is a module of `depana.commands`, imported only when it is run.
COMMANDS = {
    "analyze": "report each loop's verdict and the dependences behind it",
    "explain": "show why a loop has its verdict: the systems and each solver step",
    "parallelize": "add OpenMP directives to the outermost parallel loops",
    "verify": "find races in loops that are already marked parallel",
    "solve": "decide a system of linear constraints over the integers",
    "snapshot": "record today's answers in a file, for `depana check`",
    "check": "compare today's answers with snapshots and with expectations in the source",
}

_NEW_OBJECTS = 600_000  # before the cycle collector runs: a small run never needs it


def main(argv: Sequence[str] | None = None) -> int:
    _prepare_streams()
    if argv is None:  # the process ends with this call, and need not tidy its memory
        atexit.register(gc.freeze)
        gc.set_threshold(_NEW_OBJECTS, 10, 50)
        use_own_allocator()
    try:
        try:
            return int(_dispatch(list(sys.argv[1:] if argv is None else argv)))
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        return _fail("interrupted", Status.INTERRUPTED)
    except BrokenPipeError:
        _abandon_stuck_streams()
        return int(Status.BROKEN_PIPE)
    except UsageError as error:
        return _fail(f"error: {error}")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"error: {place}{error.strerror or error}")
    except MemoryError:
        return _fail("error: out of memory")
    except Exception as error:
        # Python's own status for this would be 1, which here means "found a difference".
        if os.environ.get("DEPANA_DEBUG"):
            raise
        return _fail(f"internal error: {error!r}; set DEPANA_DEBUG=1 for a traceback to report")


def _dispatch(words: list[str]) -> int:
    if not words or words[0] not in COMMANDS:
        return _run_without_command(words)
    name, *rest = words
    command = import_module(f"depana.commands.{name}")
    summary = COMMANDS[name]
    parser = argparse.ArgumentParser(
        prog=f"depana {name}", description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
    )
    command.add_arguments(parser)
    # Flags may stand between paths, but that mode of argparse forgets a "--".
    parse = parser.parse_args if "--" in rest else parser.parse_intermixed_args
    arguments = parse(rest)
    if prepare := getattr(arguments, "prepare", None):
        prepare(arguments)
    status: int = command.run(arguments)
    return status


def _run_without_command(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="depana",
        description="Exact dependence analysis of Fortran and C loops.",
        epilog="`depana COMMAND --help` lists a command's flags.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "--version", action="store_true", help="show the version and whether the solver is compiled"
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    if not parser.parse_args(words).version:
        parser.print_help(sys.stderr)
        return Status.ERROR

    from depana import solver
    from depana.version import __version__

    print(f"depana {__version__} ({'compiled' if solver.compiled() else 'uncompiled'} solver)")
    return Status.DONE


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed by the caller
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _fail(message: str, status: Status = Status.ERROR) -> int:
    with suppress(ImportError):  # the compiled code may be what failed to load
        from depana.words import printable

        message = printable(message)
    with suppress(OSError):
        print(f"depana: {message}", file=sys.stderr)
    _abandon_stuck_streams()
    return int(status)


def _abandon_stuck_streams() -> None:
    """Keeps the interpreter's last flush from failing, loudly, on the same bytes again."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
