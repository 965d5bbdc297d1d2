"""Spells out the methods of the data classes of `frontends/records.py`, for mypyc to compile.

It leaves those that `dataclasses` writes to the interpreter. A record that holds a tuple may be a
whole tree, so it keeps its hash.
"""

import ast
import re


def with_methods(text: str) -> str:
    """The module's text. What follows a class stays on its line, if there is room."""
    if not re.search(r"from depana\.frontends\.records import .*\bdataclass\b", text):
        return text
    lines = text.split("\n")
    for node in reversed(ast.parse(text).body):
        if isinstance(node, ast.ClassDef) and (call := _decorator(node)):
            first, last = node.decorator_list[0].lineno - 1, node.end_lineno
            written = _spelt_out(node, call)
            lines[first:last] = written + [""] * (len(lines[first:last]) - len(written))
    return "\n".join(lines)


def _decorator(node: ast.ClassDef) -> ast.Call | None:
    calls = [each for each in node.decorator_list if isinstance(each, ast.Call)]
    return next((each for each in calls if ast.unparse(each.func) == "dataclass"), None)


def _keywords(call: ast.Call) -> dict[str | None, str]:
    return {each.arg: ast.unparse(each.value) for each in call.keywords}


def _settings(field: ast.AnnAssign) -> dict[str | None, str]:
    if isinstance(field.value, ast.Call) and ast.unparse(field.value.func) == "field":
        return _keywords(field.value)
    return {} if field.value is None else {"default": ast.unparse(field.value)}


def _spelt_out(node: ast.ClassDef, call: ast.Call) -> list[str]:
    fields = {ast.unparse(f.target): f for f in node.body if isinstance(f, ast.AnnAssign)}
    types = {name: ast.unparse(field.annotation) for name, field in fields.items()}
    settings = {name: _settings(field) for name, field in fields.items()}
    compared = [name for name in fields if settings[name].get("compare") != "False"]
    has_equality = _keywords(call).get("eq") != "False"
    keeps_hash = has_equality and any(types[name].endswith("...]") for name in compared)

    parameters = ", ".join(
        f"{name}: {types[name]}" + (f" = {given['default']}" if "default" in given else "")
        for name, given in settings.items()
    )
    stores = [f"self.{name} = {name}" for name in fields] + ["self._hash = 0"] * keeps_hash
    body = [
        "; ".join(map(ast.unparse, fields.values())),
        f"def __init__(self, {parameters}) -> None: {'; '.join(stores)}",
    ]
    if has_equality:
        same = " and ".join(f"self.{name} == other.{name}" for name in compared)
        same = f"self is other or (isinstance(other, {node.name}) and {same})"
        hashed = f"hash(({''.join(f'self.{name}, ' for name in compared)})) >> 2"
        kept = f"self._hash = self._hash or {hashed}; return self._hash"
        body.append(f"def __eq__(self, other: object) -> bool: return {same}")
        body.append(f"def __hash__(self) -> int: {kept if keeps_hash else f'return {hashed}'}")
    for method in node.body:
        if isinstance(method, ast.FunctionDef):
            body.extend(ast.unparse(method).split("\n"))
    others = [f"@{ast.unparse(each)}" for each in node.decorator_list if each is not call]
    head = [*others, "@dataclass(frozen=False, slots=False, eq=False, init=False)"]
    return [*head, f"class {node.name}:", *[f"    {line}" for line in body]]
