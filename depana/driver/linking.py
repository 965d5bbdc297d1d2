"""The files of one group as a program: each call leads to a routine among them, or to a summary."""

from __future__ import annotations

from collections.abc import Sequence

from depana.analysis.assumptions import Assumptions
from depana.analysis.files import FileAnalysis
from depana.dependence.refinement import Refiner
from depana.driver.products import Product
from depana.driver.summaries import pack_summary, unpack_summary
from depana.driver.tasks import CALLERS, FileTask
from depana.frontends.flow.callers.knowledge import FileKnowledge
from depana.frontends.flow.effects import Summary
from depana.frontends.flow.interprocedural.program import Program, is_reported
from depana.frontends.ir import Routine, SourceFile
from depana.options import Options


class LinkedGroup:
    """A file is known by its position among the `members`."""

    def __init__(
        self,
        members: Sequence[FileTask],
        sources: Sequence[SourceFile],
        options: Options,
        product: Product,
    ) -> None:
        self._members, self._sources = members, sources
        self._listing = product.dependences
        self._defined = [{each.key: each for each in source.routines} for source in sources]
        self._selected = [
            reported_routines(source, product) if member.is_wanted else []
            for member, source in zip(members, sources, strict=True)
        ]
        callees: dict[Routine, dict[str, Routine | Summary | None]] = {}
        for member, source in zip(members, sources, strict=True):
            linked = {
                key: self._defined[link].get(key) if isinstance(link, int) else unpack_summary(link)
                for key, link in member.links.items()
            }
            callees.update(dict.fromkeys(source.routines, linked))
        self.assumptions = Assumptions(options.assume)
        self._program = Program(
            lambda caller, key: callees[caller].get(key),
            self.assumptions.statements,
            options.assume_no_alias,
        )
        for member, source in zip(members, sources, strict=True):
            known = FileKnowledge(source, member.findings.get(CALLERS))
            self._program.callers.update({each: known.facts(each) for each in source.routines})
        for member, selected in zip(members, self._selected, strict=True):
            called = set(member.called)
            self._program.share_walks(each for each in selected if each.key in called)

    def analysis(self, position: int, refiner: Refiner) -> FileAnalysis:
        source, routines = self._sources[position], self._selected[position]
        return FileAnalysis(source, routines, self._program, refiner, self._listing)

    def summaries(self, position: int) -> dict[str, bytes]:
        """Packed, of the routines that other groups call."""
        own = self._defined[position]
        keys = [key for key in self._members[position].exported if key in own]
        return {key: pack_summary(self._program.summary(own[key])) for key in keys}


def reported_routines(source: SourceFile, product: Product) -> list[Routine]:
    return [each for each in source.routines if is_reported(each) and product.selects(each)]
