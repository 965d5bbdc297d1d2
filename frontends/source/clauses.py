"""What the clauses of an OpenMP or OpenACC directive name and evaluate, as text for a front end.

`omp for private(t) schedule(dynamic, n/4)` names `t`, `dynamic` and `n`, and evaluates `n/4`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from depana.frontends import ir
from depana.frontends.source.patterns import regex

_EXPRESSIONS = (
    "if", "final", "num_threads", "num_teams", "thread_limit", "num_tasks", "grainsize", "priority",
    "filter", "device", "condition", "novariants", "nocontext", "num_gangs", "num_workers",
    "vector_length", "async",
)  # fmt: skip
_VARIANTS = ("when", "otherwise", "default")  # of a metadirective
_DIRECTIVE = regex(r"(?:omp|acc)\b(?!\s*(?:declare|threadprivate|routine|requires))")
_NAME = regex(r"(?<![.%\w$])(?<!->)[^\W\d][\w$]*")
_MODIFIER = regex(
    r"\s*(?:parallel|simd|task|taskloop|cancel|teams|target[a-z ]*|strict|ancestor|device_num)\s*:"
)
_STEP = regex(r"step\s*\((.*)\)")


def names_in(directive: str) -> list[str]:
    """The words within its brackets that may be variables."""
    arguments = " ".join(argument for _, argument in _clauses(directive))
    return list(dict.fromkeys(words_in(arguments))) if _DIRECTIVE.match(directive) else []


def evaluated_in(directive: str) -> list[str]:
    """The expressions that whoever meets it evaluates."""
    return list(_evaluated(directive)) if _DIRECTIVE.match(directive) else []


def words_in(expression: str) -> list[str]:
    """Its names, but for those of components."""
    return _NAME.findall(expression)


def some_cells(expression: str, names: Mapping[str, ir.Variable]) -> ir.Expr:
    """In place of an expression that cannot be read: some cell of each variable that it names."""
    cells: list[ir.Expr] = []
    for variable in (names[name] for name in words_in(expression) if name in names):
        unknown = [ir.Opaque("a subscript in a clause", ir.INTEGER) for _ in variable.dimensions]
        path = (ir.Index(tuple(unknown), variable.dimensions),) if unknown else ()
        cells.append(ir.Ref(variable, path, variable.type, variable.name))
    return ir.Opaque(expression, ir.UNKNOWN, tuple(cells))


def value_of(operands: list[ir.Expr]) -> ir.Opaque | None:
    """It reads an operand for each expression of `evaluated_in`. None if all are constant."""
    if all(isinstance(each, ir.Constant) for each in operands):
        return None
    return ir.Opaque("the value of a clause", ir.UNKNOWN, tuple(operands))


def _evaluated(text: str) -> Iterator[str]:
    for before, argument in _clauses(text):
        if before.endswith(_VARIANTS):
            yield from _evaluated(argument)
        elif before.endswith("schedule"):
            yield from _split(_after_modifiers(argument), ",")[1:]
        elif before.endswith("linear"):
            steps = [part for each in _split(argument, ":")[1:] for part in _split(each, ",")]
            yield from (_STEP.sub(r"\1", s) for s in steps if s not in ("val", "ref", "uval"))
        elif before.endswith(_EXPRESSIONS):
            modifier = _MODIFIER.match(argument)
            rest = argument[modifier.end() :] if modifier else argument
            yield from _split(rest, "," if "?" in rest else ",:")


def _after_modifiers(schedule: str) -> str:
    modifiers, colon, rest = schedule.partition(":")
    return rest if colon and not set(modifiers) & set("?([") else schedule


def _clauses(text: str) -> Iterator[tuple[str, str]]:
    """Each outermost bracket's contents, after the text before it, whose blanks do not count."""
    depth = start = opening = 0
    for position, character in enumerate(text):
        if character == "(":
            opening, depth = opening if depth else position, depth + 1
        elif character == ")" and depth:
            depth -= 1
            if depth == 0:
                yield text[start:opening].replace(" ", ""), text[opening + 1 : position]
                start = position + 1


def _split(text: str, separators: str) -> list[str]:
    pieces, depth = [""], 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if depth == 0 and character in separators:
            pieces.append("")
        else:
            pieces[-1] += character
    return [piece.strip() for piece in pieces if piece.strip()]
