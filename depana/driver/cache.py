"""The outcomes of tasks, kept from run to run.

A task's key holds depana's own code, the whole print of each of its files, and all that the task
is told: the product, the options, the passes' findings and the summary of each callee. So an edit
reaches another file only if it changes an interface, a summary, a finding, or what a call means.

Whole prints need the interfaces of modules, which are stored under their files' own prints. So the
files whose interfaces are unknown are outlined first, and only then is the cache *settled*.
Interfaces and summaries are the same for every product, and outlines for every listing. A product
may also make its outline from that of `analyze`, which has a *synopsis* beside it.
"""

from __future__ import annotations

import json
import os
import sys
import zlib
from collections.abc import Callable, Container
from dataclasses import replace
from functools import cache
from hashlib import sha256
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec

from depana.analysis.traits import Traits
from depana.driver.errno_checks import checked_functions
from depana.driver.fingerprints import Fingerprints
from depana.driver.folder import CacheFolder
from depana.driver.packing import joined, only_causes, pack_output, split, unpack_output
from depana.driver.products import Plain, Product, RoutineOutline, Synopsis
from depana.driver.sources import SourceReader
from depana.driver.tasks import (
    CALLERS,
    FileOutcome,
    FileOutline,
    FileTask,
    Outcome,
    RunSetup,
    Task,
    TaskFailure,
    files_of,
)
from depana.results import Listing
from depana.version import __version__

_PACKAGES = ("depana", "depana.frontends", "depana.solver")
_BATCHES = 8  # in which the outcomes of a run's outlines are stored, and again of its analyses
_LIBRARIES = ("fparser", "pcpp", "pycparser", "pycparser_fake_libc", "depana.compiled__mypyc")


class Cache:
    def __init__(self, setup: RunSetup, reader: SourceReader) -> None:
        self._setup = setup
        self._folder = CacheFolder()
        self._fingerprints = Fingerprints(setup.paths, reader)
        self._reader = reader
        self.checked = reader.checked = checked_functions(reader.c_paths(), self._checked_by)
        # What these three do to a file is in its prints.
        self._options = repr(replace(setup.options, defines=(), exclude=(), context=()))
        self._own = list(map(self._fingerprints.own, setup.paths))
        self._prints: dict[int, str | None] = {}
        self._callees: dict[int, dict[str, list[str]]] = {}  # of each routine
        self._unsettled: list[tuple[int, FileOutline]] | None = []  # outlines that await a key
        self._unstored: list[tuple[list[int], dict[str, bytes]]] = []  # entries, with their files
        self._modules = self._fingerprints.module_files()
        self._interfaces: dict[str, str] = {}  # their digests
        self._summary_digest = cache(lambda summary: sha256(summary).hexdigest())
        self.interface_keys: dict[str, str] = {}
        for path, own in zip(setup.paths, self._own, strict=True):
            if own and path in self._modules:
                data = self._folder.get(key := self._key("interface", own))
                if data is not None:
                    self._interfaces[path] = sha256(data).hexdigest()
                    self.interface_keys[path] = key

    def unknown_modules(self, given: Container[int]) -> list[int]:
        """The files to outline before `settle`."""
        unknown = self._modules - self._interfaces.keys()
        return [f for f, path in enumerate(self._setup.paths) if path in unknown and f not in given]

    def settle(self) -> None:
        if self._unsettled is not None:
            outlines, self._unsettled = self._unsettled, None
            for file, (path, own) in enumerate(zip(self._setup.paths, self._own, strict=True)):
                self._prints[file] = own and self._fingerprints.whole(path, own, self._interfaces)
            for file, outline in outlines:
                self._put_outline(file, outline)

    def get(self, task: Task) -> Outcome | None:
        if not all(map(self._prints.get, files_of(task))):
            return None
        if isinstance(task, int):
            return self._get_outline(task)
        return self._get_analysis(task) or self._get_summaries(task)

    def put(self, task: Task, outcome: Outcome) -> None:
        if isinstance(outcome, TaskFailure):
            return
        if isinstance(outcome, FileOutline):
            [file] = files_of(task)
            self.put_interface(file, outcome.interface)
            self._put_outline(file, outcome._replace(interface=""))
            return
        assert not isinstance(task, int)
        if all(map(self._prints.get, files_of(task))):
            key = self._analysis_key(task, self._setup.product.dependences)
            entries = {key: _packed(outcome, None)}
            if any(each.summaries for each in outcome):
                bare = [FileOutcome(b"", each.summaries, []) for each in outcome]
                links = list(map(self._link_digests, task))
                entries[self._summaries_key(task)] = _packed(bare, links)
            self._store(files_of(task), entries)

    def put_interface(self, file: int, interface: str) -> None:
        path, own, prints = self._setup.paths[file], self._own[file], self._fingerprints
        if path not in self._modules or path in self._interfaces or not own:
            return
        if prints.is_current(path, False) and prints.covers_includes(path, interface):
            self._interfaces[path] = sha256(interface.encode()).hexdigest()
            if interface:  # else a file that could not be read would stay without modules
                self._folder.put(self._key("interface", own), interface.encode())

    def close(self) -> None:
        self._flush()
        self._folder.tidy()

    def _store(self, files: list[int], entries: dict[str, bytes]) -> None:
        self._unstored.append((files, entries))
        if len(self._unstored) * _BATCHES >= len(self._setup.paths):
            self._flush()

    def _flush(self) -> None:
        """Stores what no edit during the run can have reached.

        One look at all files serves a batch: each entry may rest on most of a program's modules.
        """
        batch, self._unstored = self._unstored, []
        is_unedited = not batch or self._fingerprints.is_all_current()
        for files, entries in batch:
            if is_unedited or all(map(self._is_current, files)):
                for key, data in entries.items():
                    self._folder.put(key, data)

    def _get_outline(self, file: int) -> FileOutline | None:
        outline = self._stored_outline(file, self._setup.product) or self._adapted_outline(file)
        if outline is not None:
            self._callees[file] = {each.key: each.callees for each in outline.routines}
        return outline

    def _stored_outline(self, file: int, product: Product) -> FileOutline | None:
        data = self._folder.get(self._outline_key(file, product))
        if not data:
            return None
        (rows, errors, note), outputs = split(data)
        return FileOutline(list(map(RoutineOutline._make, rows)), [], [], errors, outputs[0], note)

    def _adapted_outline(self, file: int) -> FileOutline | None:
        plain = self._stored_outline(file, Product())
        packed = plain and self._folder.get(self._synopsis_key(file))
        if not (plain and packed):
            return None
        report, (traits, fixed_form, preprocessed) = unpack_output(packed)
        synopsis = Synopsis([Traits(*each) for each in traits], fixed_form, preprocessed, report)
        found = self._setup.product.without_reading(plain.routines, synopsis)
        if found is None:
            return None
        return plain._replace(routines=found[0], output=pack_output(found[1], is_transient=True))

    def _put_outline(self, file: int, outline: FileOutline) -> None:
        self._callees[file] = {each.key: each.callees for each in outline.routines}
        if self._unsettled is not None:
            self._unsettled.append((file, outline))
        elif self._prints[file] and self._covers(file, outline):
            data = joined([outline.routines, outline.errors, outline.note], [outline.output])
            entries = {self._outline_key(file, self._setup.product): data}
            if outline.synopsis:
                entries[self._synopsis_key(file)] = outline.synopsis
            self._store([file], entries)
        else:
            self._prints[file] = None

    def _get_analysis(self, task: list[FileTask]) -> list[FileOutcome] | None:
        """A report that lists more will do for one of causes."""
        product = self._setup.product
        wanted = product.dependences
        wider: list[Listing] = ["carried", "all"] if wanted == "causes" else []
        for listing in [wanted, *wider] if type(product) is Product else [wanted]:
            if data := self._folder.get(self._analysis_key(task, listing)):
                outcomes = _unpacked(data)[0]
                if listing == wanted:
                    return outcomes
                return [o._replace(output=o.output and only_causes(o.output)) for o in outcomes]
        return None

    def _get_summaries(self, task: list[FileTask]) -> list[FileOutcome] | None:
        """Those of any product will do, if all calls on the way mean the same."""
        if self._setup.options.assume or any(member.is_wanted for member in task):
            return None
        data = self._folder.get(self._summaries_key(task))
        if not data:
            return None
        outcomes, stored_links = _unpacked(data)
        for member, links, outcome in zip(task, stored_links, outcomes, strict=True):
            own, callees = self._link_digests(member), self._callees[member.file]
            reached = (key for routine in member.called for key in callees[routine])
            if any(links.get(key) != own.get(key) for key in reached):
                return None
            if not outcome.summaries.keys() >= set(member.exported):
                return None
        return outcomes

    def _covers(self, file: int, outline: FileOutline) -> bool:
        return self._fingerprints.covers(self._setup.paths[file], outline.uses, outline.absent)

    def _checked_by(self, path: str, known: tuple[str, ...]) -> list[str]:
        """`SourceFile.checked`, given that the `known` functions are."""
        prints = self._fingerprints
        own = prints.own(path, known)
        if own and (data := self._folder.get(self._key("checked", own))):
            return list(json.loads(data))
        source = self._reader.with_checked(path, known)
        absent = [(each.code, each.absent) for each in source.diagnostics if each.absent]
        if own and prints.is_current(path, False) and prints.covers(path, source.uses, absent):
            self._folder.put(self._key("checked", own), json.dumps(list(source.checked)).encode())
        return list(source.checked)

    def _is_current(self, file: int) -> bool:
        if self._prints[file] and not self._fingerprints.is_current(self._setup.paths[file], True):
            self._prints[file] = None
        return self._prints[file] is not None

    def _outline_key(self, file: int, product: Product) -> str:
        return self._key(
            product.outline_key(), self._prints[file], self._setup.options.whole_program
        )

    def _synopsis_key(self, file: int) -> str:
        return self._key("synopsis", self._prints[file], self._setup.options.whole_program)

    def _analysis_key(self, task: list[FileTask], listing: Listing) -> str:
        product = replace(self._setup.product, dependences=listing)
        told = [(self._prints[each.file], self._link_digests(each), each[2:]) for each in task]
        return self._key(repr(product), self._options, told)

    def _summaries_key(self, task: list[FileTask]) -> str:
        told = [(self._prints[member.file], member.findings.get(CALLERS)) for member in task]
        return self._key("summaries", self._options, told)

    def _link_digests(self, member: FileTask) -> dict[str, int | str]:
        return {
            key: link if isinstance(link, int) else self._summary_digest(link)
            for key, link in member.links.items()
        }

    def _key(self, *parts: object) -> str:
        return sha256(
            json.dumps([_code_digest(), self._setup.directory, parts]).encode()
        ).hexdigest()


def remembered(grounds: Plain, work_out: Callable[[], Plain]) -> Plain:
    """The result of a step for the whole program, which rests on nothing but its `grounds`."""
    folder = CacheFolder()
    key = sha256(json.dumps([_code_digest(), grounds]).encode()).hexdigest()
    if data := folder.get(key):
        return json.loads(zlib.decompress(data))
    result = work_out()
    folder.put(key, zlib.compress(json.dumps(result).encode(), 1))
    folder.tidy()
    return result


def _packed(outcomes: list[FileOutcome], note: Plain) -> bytes:
    head = [[list(each.summaries), each.assumed] for each in outcomes]
    blocks = [block for each in outcomes for block in (each.output, *each.summaries.values())]
    return joined([head, note], blocks)


def _unpacked(data: bytes) -> tuple[list[FileOutcome], Plain]:
    (head, note), blocks = split(data)
    rest = iter(blocks)
    outcomes = [
        FileOutcome(next(rest), {key: next(rest) for key in keys}, assumed)
        for keys, assumed in head
    ]
    return outcomes, note


@cache
def _code_digest() -> str:
    """Of our version and source, and of when compiled code and the parsers were installed."""
    digest = sha256(f"{__version__} {sys.version}".encode())
    installed = [spec.origin for spec in map(find_spec, _LIBRARIES) if spec and spec.origin]
    for spec in map(find_spec, _PACKAGES):
        for root, folders, names in os.walk(os.path.dirname((spec and spec.origin) or "")):
            folders[:] = sorted(set(folders) - {"__pycache__"})
            for name in sorted(names):
                path = os.path.join(root, name)
                if name.endswith(tuple(EXTENSION_SUFFIXES)):
                    installed.append(path)
                elif name.endswith(".py") and not name.startswith("."):
                    with open(path, "rb") as file:
                        digest.update(file.read() + b"\0")
    for path in filter(os.path.exists, installed):
        status = os.stat(path)
        digest.update(f"{status.st_size} {status.st_mtime_ns}".encode())
    return digest.hexdigest()
