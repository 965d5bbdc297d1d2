"""How source files are to be read."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Dialect:
    """Where a compiler's flags give a program another meaning than the standard does."""

    integer_bits: int = 32  # of Fortran's default types
    real_bits: int = 32
    double_bits: int = 64
    resized: tuple[tuple[str, int, int], ...] = ()  # ("real", 32, 64): every real(4) is a real(8)
    saves_locals: bool = False
    signed_wraps: bool = False
    types_alias: bool = False  # storage may be used as any type
    arguments_alias: bool = False  # Fortran's may overlap each other, and globals
    one_trip: bool = False  # a DO loop runs at least once
    natural_layout: bool = True  # of C's records and enumerations


@dataclass(frozen=True, slots=True)
class ReadSettings:
    """What the options and the build say of one file."""

    include_dirs: tuple[str, ...] = ()
    defines: tuple[str, ...] = ()  # "NAME" or "NAME=VALUE"
    form: str | None = None  # "fixed" or "free"; None: told from the text
    line_length: int | None = None  # of fixed form; None: told from the text
    system_dirs: tuple[str, ...] = ()
    forced_includes: tuple[str, ...] = ()
    # Whether Fortran is preprocessed. None: if its suffix, a `#` line or a definition says so.
    preprocess: bool | None = None
    defines_imply_preprocessing: bool = True  # a build gives its -D to every file alike
    dialect: Dialect = Dialect()
    checked: tuple[str, ...] = ()  # the C functions after which another file reads errno
    warnings: tuple[str, ...] = ()  # about these settings themselves
