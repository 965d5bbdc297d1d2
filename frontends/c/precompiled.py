"""The header that a file includes before any code, preprocessed once for all such files.

Most of a large header is prototypes that a given file never names, and those are left out of it.
Of `int f(int);  int g(int);  typedef int t;` a file that calls f gets the first and the last.

Invariant: what is left out declares one function, whose name occurs nowhere else.
"""

from __future__ import annotations

from collections import Counter

from depana.frontends.c.stream import Stream
from depana.frontends.c.units import ExternalDeclaration, units
from depana.frontends.source.preprocess.tokens import PRAGMA, Inclusion, Token

_NOT_IN_PROTOTYPES = frozenset(("typedef", "{", "=", "asm", "#pragma"))


class PrecompiledHeader:
    """`tokens` have no blanks. `state` is that of the preprocessor after them."""

    def __init__(
        self, tokens: list[Token], files: list[Inclusion], state: dict[str, object]
    ) -> None:
        self.state = state
        self._tokens = tokens
        self._files = files
        stream = Stream(tokens)
        self.words = frozenset(stream.words)
        mentions = Counter(stream.words)
        brackets = sum(mentions[each] for each in "()[]{}")
        is_balanced = brackets == len(stream.partner)
        self._kept: list[tuple[int, int]] = [] if is_balanced else [(0, len(tokens))]
        self._prototypes: dict[str, tuple[int, int]] = {}  # the stretches that may go
        for unit in units(stream) if is_balanced else []:
            name = _declared_function(stream, unit)
            if name and mentions[name] == 1:
                self._prototypes[name] = unit.start, unit.stop
            else:
                self._kept.append((unit.start, unit.stop))

    def move_to(self, line: int) -> None:
        """Its tokens now come from an `#include` on that line."""
        for file in self._files:
            file.included_at = line

    def before(self, rest: list[Token]) -> list[Token]:
        """What the rest of a file needs of it."""
        named = {token.value for token in rest}
        for token in rest:
            if token.type == PRAGMA:
                named.update(token.value.replace("(", " ").replace(")", " ").split())
        needed = [self._prototypes[name] for name in named if name in self._prototypes]
        kept: list[Token] = []
        for start, stop in sorted(self._kept + needed):
            kept += self._tokens[start:stop]
        return kept


def _declared_function(stream: Stream, unit: ExternalDeclaration) -> str:
    """The name in a plain prototype; "" for anything else."""
    words = stream.words[unit.start : unit.stop]
    if unit.body is not None or "(" not in words or not _NOT_IN_PROTOTYPES.isdisjoint(words):
        return ""
    opener = words.index("(")
    following = stream.after(unit.start + opener)
    if stream.word(following) == "(" and stream.after(following) == unit.stop - 1:
        # No function returns a function: in `void MANGLED(f, F)(int);` a macro is missing.
        inner = words[opener + 1 : following - unit.start - 1]
        is_macro = opener >= 2 and inner[1:2] == [","] and "," not in words[:opener]
        return inner[0] if is_macro and inner[0].isidentifier() else ""
    is_plain = words[-1] == ";" and stream.after(unit.start + opener) == unit.stop - 1
    if not is_plain or opener < 2 or "," in words[:opener] or words[opener + 1] == "*":
        return ""
    return "" if any(word.startswith("__") for word in words) else words[opener - 1]
