"""The interface that a routine's name stands for, in any of its spellings."""

from __future__ import annotations

from functools import cache

from depana.frontends import ir
from depana.frontends.libraries import blas, lapack, messages
from depana.frontends.records import dataclass, replace

_ELEMENTS = {
    "s": ir.Type(ir.Kind.REAL, 32),
    "d": ir.Type(ir.Kind.REAL, 64),
    "c": ir.Type(ir.Kind.COMPLEX, 32),
    "z": ir.Type(ir.Kind.COMPLEX, 64),
}
_FAMILIES = {"": "sdcz", "r": "sd", "x": "cz"}
_LETTERS = {"i": "r", "a": "m*", "w": "w*", "m": "m", "s": "s"}
_PREFIXES = ("mpi_", "nf90_", "nf_", "nc_", "nf90mpi_", "nfmpi_", "ncmpi_")


@dataclass(frozen=True, slots=True)
class Interface:
    """`words` is None where any arguments are taken, and each may be read and written."""

    words: tuple[str, ...] | None
    element: ir.Type = ir.UNKNOWN  # of the arrays that have extents
    ordered: bool = False  # it communicates, or uses a file
    stops: bool = False  # it may stop the program, and surely does unless it is `ordered`


@cache
def _numerical_entries() -> dict[str, tuple[str, str]]:
    """By name: the letters of an outline, or else the words of an interface and its precision."""
    found: dict[str, tuple[str, str]] = {}
    for entry in lapack.OUTLINES.split():
        family, stem, letters = entry.replace("-", ":").split(":")
        for precision in _FAMILIES.get(family, family):
            found[precision + stem] = letters, ""
    for line in (blas.INTERFACES + lapack.INTERFACES).strip().splitlines():
        names, _, words = line.partition(":")
        for name in names.split():
            family, _, stem = name.rpartition("-")
            for precision in _FAMILIES.get(family, family):
                spelt = stem.replace("?", precision) if "?" in stem else precision + stem
                spelt = stem if stem.startswith("=") else spelt
                found[spelt.lstrip("=")] = words, precision
    return found


def _numerical(name: str) -> Interface | None:
    if name == "xerbla":
        return Interface(("r", "r"), ordered=True, stops=True)
    if name not in _numerical_entries():
        return None
    text, precision = _numerical_entries()[name]
    if precision:
        return Interface(tuple(text.split()), _ELEMENTS[precision])
    return Interface(tuple(_LETTERS[each] for each in text))


@cache
def _communicating() -> dict[str, Interface]:
    found: dict[str, Interface] = {}
    for entry in messages.MPI.split():
        name, _, letters = entry.partition(":")
        words = tuple(_LETTERS.get(each, "r*") for each in letters)
        found[f"mpi_{name}"] = Interface(words, ordered=name != "abort", stops=name == "abort")
    return found


@cache
def interface_of(name: str, count: int, by_value: bool) -> Interface | None:
    """Of a call with `count` arguments. `by_value`: they are passed as C passes them."""
    name = name.lower()
    found = _communicating().get(name) if name.startswith("mpi_") else None
    found = found or _numerical(name.removesuffix("_"))
    if name.startswith("cblas_") and by_value:
        found = _with_layout(_numerical(name.removeprefix("cblas_")))
    elif found is None:
        prefix = next((each for each in _PREFIXES[1:] if name.startswith(each)), "")
        is_known = prefix and name.removeprefix(prefix).startswith(messages.NETCDF)
        return Interface(None, ordered=True) if is_known else None
    elif found.ordered and not found.stops and not by_value and count > len(found.words or ()):
        found = replace(found, words=(*(found.words or ()), "s"))  # the error code
    elif found.stops:
        return replace(found, words=("r",) * count)
    return found if found is not None and len(found.words or ()) == count else None


def _with_layout(interface: Interface | None) -> Interface | None:
    """The C forms of routines on matrices take first whether those are in rows or in columns."""
    if interface is None or not any("[" in word for word in interface.words or ()):
        return interface
    return replace(interface, words=("layout", *(interface.words or ())))


def result_of(name: str) -> ir.Type | None:
    """The type of a function that a library's header or module declares."""
    name = name.lower()
    if name in ("mpi_wtime", "mpi_wtick"):
        return _ELEMENTS["d"]
    if name.startswith("cblas_") and _numerical(name.removeprefix("cblas_")):
        return _ELEMENTS.get(name[6], ir.INTEGER)
    if name.startswith(_PREFIXES) and not name.endswith(("strerror", "libvers")):
        return ir.INTEGER if name in _communicating() or interface_of(name, 0, True) else None
    return None


def is_numerical(name: str) -> bool:
    return _numerical(name.lower().removeprefix("cblas_").removesuffix("_")) is not None
