"""One module a subcommand, with `add_arguments(parser)` and `run(arguments) -> exit status`."""

from enum import IntEnum


class Status(IntEnum):
    """Exit statuses. Where several apply, the largest is the one to give."""

    DONE = 0
    FOUND = 1  # a difference, or a race
    ERROR = 2  # a wrong call, or a file that could not be read
    # What a shell reports for a program that these signals end.
    INTERRUPTED = 130
    BROKEN_PIPE = 141
