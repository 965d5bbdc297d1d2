"""What preprocessing a Fortran file gives."""

from depana.frontends.ir import Diagnostic
from depana.frontends.records import dataclass, mypyc_attr


@mypyc_attr(acyclic=True)
@dataclass(frozen=True, slots=True)
class OutputLine:
    """A line of output. `line` and `origin` are as in `ir.Place`."""

    text: str
    line: int
    origin: tuple[str, int] | None = None
    from_macro: bool = False


@dataclass(frozen=True, slots=True)
class Preprocessed:
    lines: tuple[OutputLine, ...]
    diagnostics: tuple[Diagnostic, ...] = ()
    uses: tuple[str, ...] = ()  # the headers that were read
    missing: tuple[OutputLine, ...] = ()  # the name of each one that was not, where it was wanted
