"""Which routine a call means, and from that the order in which files can be analysed.

A *group* is a set of files that need each other's summaries; nearly always it is one file.
"""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from typing import Generic, TypeVar

from depana.driver.products import Plain, Product, RoutineOutline
from depana.driver.tasks import FileTask
from depana.frontends.flow.interprocedural.cycles import components

Item = TypeVar("Item")


class Definitions(Generic[Item]):
    """A call means the routine in the caller's own file, or else the only one of its language."""

    def __init__(self) -> None:
        self._found: dict[tuple[int | str, str], Item | None] = {}  # None: there are several

    def add(self, file: int, language: str, key: str, item: Item) -> None:
        for place in ((file, key), (language, key)):
            self._found[place] = None if place in self._found else item

    def find(self, file: int, language: str, key: str) -> Item | None:
        return self._found.get((file, key), self._found.get((language, key)))


class CallOrder:
    """`groups` are in order: each after those that it `needs`, and else as their files are.

    Only the `wanted` files are reported on. The others are there for what those call.
    """

    def __init__(
        self,
        routines: Sequence[Sequence[RoutineOutline]],
        languages: Sequence[str],
        wanted: Container[int],
        product: Product,
    ) -> None:
        files = range(len(routines))
        self._wanted = wanted
        self.findings: dict[str, Sequence[Plain]] = {
            each.name: each.solve(routines) for each in product.passes
        }
        routines = [self._with_enlisted(product, file, routines[file]) for file in files]
        self._has_report = [any(each.reported for each in file) for file in routines]
        self._homes: list[dict[str, int]] = [{} for _ in files]  # of each file's callees, by key
        self.called: list[set[str]] = [set() for _ in files]
        self._follow_calls(routines, languages)
        found = components(files, lambda file: sorted(set(self._homes[file].values())))
        self.groups = [sorted(group) for group in found]
        group_of = {file: number for number, group in enumerate(self.groups) for file in group}
        self.needs: list[set[int]] = [set() for _ in self.groups]
        self.exported: list[set[str]] = [set() for _ in files]
        for file in files:
            for key, home in self._homes[file].items():
                if group_of[home] != group_of[file]:
                    self.needs[group_of[file]].add(group_of[home])
                    self.exported[home].add(key)

    def _with_enlisted(
        self, product: Product, file: int, outlines: Sequence[RoutineOutline]
    ) -> list[RoutineOutline]:
        keys = product.enlists({name: found[file] for name, found in self.findings.items()})
        return [each._replace(reported=True) if each.key in keys else each for each in outlines]

    def _follow_calls(
        self, routines: Sequence[Sequence[RoutineOutline]], languages: Sequence[str]
    ) -> None:
        """Only those that some reported routine leads to matter."""
        definitions: Definitions[tuple[int, RoutineOutline]] = Definitions()
        waiting = []
        for file, outlines in enumerate(routines):
            for routine in outlines:
                definitions.add(file, languages[file], routine.key, (file, routine))
                if routine.reported and file in self._wanted:
                    waiting.append((file, routine))
        while waiting:
            file, routine = waiting.pop()
            for key in routine.callees:
                if found := definitions.find(file, languages[file], key):
                    home, callee = found
                    self._homes[file][key] = home
                    is_root = callee.reported and home in self._wanted
                    if key not in self.called[home] and not is_root:
                        waiting.append(found)
                    self.called[home].add(key)

    def members(
        self, files: list[int], summaries: Mapping[int, dict[str, bytes]]
    ) -> list[FileTask]:
        """A callee that is neither in `files` nor in `summaries` stays unseen."""
        positions = {file: position for position, file in enumerate(files)}
        members = []
        for file in files:
            links: dict[str, int | bytes] = {}
            for key, home in sorted(self._homes[file].items()):
                link = positions.get(home, summaries.get(home, {}).get(key))
                if link is not None:
                    links[key] = link
            called, exported = sorted(self.called[file]), sorted(self.exported[file])
            findings = {name: found[file] for name, found in self.findings.items()}
            is_wanted = file in self._wanted and self._has_report[file]
            members.append(FileTask(file, links, called, exported, is_wanted, findings))
        return members
