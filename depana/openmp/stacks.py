"""What a marked loop puts on each thread's stack, and what to set where that is too much."""

from __future__ import annotations

from collections.abc import Sequence

from depana.openmp.shapes import Shape
from depana.workload.profile import LoopRun

STACK_BYTES = 3 << 19  # threads commonly get stacks of 2 to 8 MiB
MAIN_STACK_BYTES = 7 << 20  # the first thread commonly gets 8 MiB
_MIB = 1 << 20


def overflow(runs: Sequence[LoopRun], shape: Shape, limit: int) -> tuple[str, str] | None:
    """A message and advice, if the sizes that callers give, or callees' locals, pass the limit."""
    needed = max(needed_by(run, shape) for run in runs)
    if needed <= limit:
        return None
    what = "its private copies and local arrays"
    return f"{what} would take {needed >> 10:,} KiB of each thread's stack", advice(needed)


def needed_by(run: LoopRun, shape: Shape) -> int:
    return shape.stack_bytes + run.stack + sum(run.copies.get(name, 0) for name in shape.unsized)


def advice(needed: int) -> str:
    heap = "or use a local array that the routine allocates"
    return f"give --stack-size {_mebibytes(needed)}M and {settings(needed)}, {heap}"


def note(name: str, element_bytes: int, limit: int) -> str:
    """For a copy whose size is known only at run time."""
    return (
        f"each thread keeps a copy of {name} on its stack; if it can have more than "
        f"{limit // element_bytes:,} elements, set OMP_STACKSIZE and ulimit -s to {element_bytes} "
        "bytes for each, plus 8 MiB"
    )


def notes(run: LoopRun, shape: Shape) -> tuple[str, ...]:
    """What a loop needs that was marked only because the user raised the limit."""
    needed = needed_by(run, shape)
    return (settings(needed),) if needed > STACK_BYTES else ()


def main_stack_note(needed: int) -> tuple[str, ...]:
    """Without OpenMP, gfortran makes large local arrays static."""
    if needed <= MAIN_STACK_BYTES:
        return ()
    size = _mebibytes(needed)
    text = f"with OpenMP the program keeps {size} MiB of local arrays on its stack"
    return (f"{text}: run with ulimit -s {(size + 8) << 10}, or SAVE them",)


def settings(needed: int) -> str:
    """The first thread has a copy too, beside what it already holds."""
    size = _mebibytes(needed)
    return f"run with OMP_STACKSIZE={size + 1}M and ulimit -s {(2 * size + 8) << 10}"


def _mebibytes(size: int) -> int:
    return -(-size // _MIB)
