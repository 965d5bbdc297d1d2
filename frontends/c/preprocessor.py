"""Preprocessing C: the system's headers, and the pragmas that matter."""

from __future__ import annotations

import re
from collections.abc import Iterator
from copy import copy

from depana.frontends.c import headers
from depana.frontends.c.extensions import MISSING
from depana.frontends.c.precompiled import PrecompiledHeader
from depana.frontends.records import replace
from depana.frontends.source.preprocess.engine import Engine
from depana.frontends.source.preprocess.tokens import (
    BLANK,
    C_TOKEN,
    COMMENT,
    PRAGMA,
    STRING,
    Inclusion,
    MacroUse,
    Token,
    cut,
    significant,
    spelling,
)
from depana.frontends.source.settings import ReadSettings

_FAMILIES = ("omp", "acc", "depana")
_OPERATOR = "__depana_pragma"
# All that a header leaves behind in the preprocessor.
_STATE = (
    *("macros", "include_once", "_counter", "after_directives", "uses", "system_headers"),
    *(
        "diagnostics",
        "missing",
        "packs",
        "_saved",
        "_guards",
        "_inclusions",
        "_tokens_read",
        "_produced",
    ),
)
_SETS_MACROS = re.compile(r"#\s*(include\s*<|define\b|undef\b)")
_MOST_HEADERS = 8
_LARGE_HEADER = 2000  # tokens

# By path, settings and preamble. The files of one run may share them.
Headers = dict[object, PrecompiledHeader]


class CPreprocessor(Engine):
    """The tokens of `first_header`, if there is one, are not among those that `run` gives."""

    def __init__(self, settings: ReadSettings, known: Headers | None = None) -> None:
        super().__init__(settings)
        self.first_header: PrecompiledHeader | None = None
        self._known = known
        self._files: list[Inclusion] = []
        self.system_headers: set[str] = set()
        self.packs = False
        self._saved: dict[str, list[object]] = {}
        for definition in (*headers.definitions(headers.PREDEFINED), f"_Pragma(x) {_OPERATOR} x"):
            self.define(definition)

    def _read(self, file: Inclusion) -> Iterator[Token]:
        self._files.append(file)
        return super()._read(file)

    def _include(self, name: str, quoted: bool, resume: bool) -> Iterator[Token]:
        known = self._known
        preamble = None if known is None else self._preamble()
        path = None if preamble is None else self._find(name, quoted, resume)
        if known is None or path is None:
            yield from super()._include(name, quoted, resume)
            return
        key, line = (name, path, self.settings, preamble), self.current.line
        if key in known:
            self.first_header = known[key]
            self.first_header.move_to(line)
            for each, value in known[key].state.items():
                setattr(self, each, copy(value))
            self.diagnostics = [replace(d, line=line) if d.line else d for d in self.diagnostics]
            return
        tokens = significant(list(super()._include(name, quoted, resume)))
        if self._saved or len(tokens) < _LARGE_HEADER:
            yield from tokens
            return
        if len(known) >= _MOST_HEADERS:
            del known[next(iter(known))]
        state = {each: copy(getattr(self, each)) for each in _STATE}
        self.first_header = known[key] = PrecompiledHeader(tokens, self._files[1:], state)

    def _preamble(self) -> tuple[str, ...] | None:
        """The directives before the one being read, if they are all that stands there, and have
        done no more than define macros, themselves or by the headers that are built in."""
        is_untouched = len(self._files) == 1 and not any(each.line for each in self.diagnostics)
        if not is_untouched or self.first_header is not None or self.settings.forced_includes:
            return None
        before = C_TOKEN.finditer(self._files[0].text, 0, self.current.start)
        text = "".join(" " if match.lastgroup == COMMENT else match[0] for match in before)
        lines = tuple(filter(None, map(str.strip, text.split("\n"))))
        return lines if all(map(_SETS_MACROS.match, lines)) else None

    def include_built_in(self, name: str) -> bool:
        definitions = headers.macros_of(name)
        if definitions is None:
            return False
        if name == "assert.h":
            self.define("assert(...) " + self._assertion())
        if name not in self.system_headers:
            self.system_headers.add(name)
            for definition in definitions:
                self.define(definition)
        return True

    def replacing(self, words: tuple[str, ...]) -> frozenset[str]:
        """Those that a macro would replace in a directive, where no bracket follows an operator."""
        macros = {word: self.macros[word] for word in words if word in self.macros}
        operators = ("abs", "min", "max")
        return frozenset(w for w, m in macros.items() if m.arglist is None or w not in operators)

    def _assertion(self) -> str:
        return "((void)0)" if "NDEBUG" in self.macros else "assert((__VA_ARGS__))"

    def can_include(self, written: str) -> bool:
        return super().can_include(written) or headers.macros_of(written[1:-1]) is not None

    def pragma(self, at: Token, words: list[Token]) -> Token | None:
        family = words[0].value if words else ""
        self.packs |= family == "pack"
        if family in ("push_macro", "pop_macro"):
            self._save_or_restore(family, spelling(words[1:]).strip('()" '))
        if family not in _FAMILIES:
            return None
        # The directive's own name, such as `parallel` or `assume`, is not a macro.
        named = words.index(significant(words)[:2][-1]) + 1
        expanded = [*words[:named], *self.expand_macros(words[named:])]
        return at.respelt(" ".join(spelling(expanded).split()), PRAGMA)

    def in_place_of(self, header: str) -> list[Token]:
        return [self.current.respelt(MISSING + header, PRAGMA)]

    def _save_or_restore(self, action: str, name: str) -> None:
        saved = self._saved.setdefault(name, [])
        if action == "push_macro":
            saved.append(self.macros.get(name))
        elif saved:
            self.macros.pop(name, None)
            if (macro := saved.pop()) is not None:
                self.macros[name] = macro

    def finish_use(self, made: list[Token], name: Token, use: MacroUse) -> list[Token]:
        """Turns `_Pragma("...")` into what `#pragma ...` gives."""
        if all(token.value != _OPERATOR for token in made):
            return made
        result: list[Token] = []
        for token in significant(made):
            if result and result[-1].value == _OPERATOR and token.type == STRING:
                text = re.sub(r'\\(["\\])', r"\1", token.value.partition('"')[2][:-1]).strip()
                words = [word for word in cut(text) if word.value != "_Pragma"]
                at = result.pop()
                result.append(self.pragma(at, words) or at.respelt(" ", BLANK))
            else:
                result.append(token)
        return result
