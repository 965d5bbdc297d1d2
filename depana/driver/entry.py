"""The ways into the driver: a product of each file, or files opened for questions."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from depana.driver.collector import rare_collections
from depana.driver.folder import stored_interfaces
from depana.driver.products import Output, Product
from depana.driver.run import Progress, Run
from depana.driver.sources import PathLike, SourceReader, build_database, find_sources
from depana.driver.tasks import RunSetup, working_directory
from depana.frontends.source.limits import deep_recursion
from depana.options import Options, UsageError
from depana.results import LISTINGS, Diagnostic, FileReport, Listing

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from depana.driver.cache import Cache
    from depana.driver.opened import OpenFiles
    from depana.frontends.ir import SourceFile

_SUFFIXES = {"fortran": ".f90", "c": ".c"}


def produce(
    product: Product,
    paths: Sequence[PathLike],
    options: Options,
    *,
    context: Sequence[PathLike] = (),
    jobs: int | None = None,
    cache: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
    defer: bool = False,
) -> Iterator[Output]:
    """An output for each file of `paths`, in a fixed order.

    The files of `context` only supply modules and callees. `progress` is told the files done and
    in all. A wrong call is raised at once. With `defer`, dependences other than causes are worked
    out only when they are read.
    """
    product = replace(product, dependences="causes") if defer else product
    setup, reader, count = _prepare(paths, options, product, jobs, context)
    languages = list(map(reader.language, setup.paths))
    replay = None
    if defer:
        from depana.driver.deferred import Replay

        replay = Replay(setup, reader, count)
    kept = _cache(setup, reader) if cache else None
    run = Run(setup, languages, jobs=jobs, cache=kept, executor=executor, progress=progress)

    def outputs() -> Iterator[Output]:
        for done, output in enumerate(run.outputs(count), 1):
            if replay is not None:
                output = output._replace(report=replay.deferred(done - 1, output.report))
            if done == count and product.warns_of_unused_assumptions:
                unused = [text for text in dict.fromkeys(options.assume) if text not in run.assumed]
                output = output._replace(report=_with_unused(output.report, unused))
            yield output

    return outputs()


def analyze_files(
    paths: Sequence[PathLike],
    options: Options,
    listing: Listing = "all",
    *,
    jobs: int | None = None,
    cache: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Iterator[FileReport]:
    if listing not in LISTINGS:
        raise UsageError(f"`dependences` is 'all', 'carried' or 'causes', not {listing!r}")
    product = Product(dependences=listing)
    outputs = produce(
        product, paths, options, jobs=jobs, cache=cache, executor=executor, progress=progress
    )
    return (output.report for output in outputs)


def analyze_text(text: str, language: str, options: Options) -> FileReport:
    opened = open_text(text, language, options)
    with deep_recursion(), rare_collections():
        report = opened.analysis(0).report()
    return _with_unused(report, opened.unused_assumptions())


def open_first(
    paths: Sequence[PathLike], options: Options, *, jobs: int | None, cache: bool
) -> OpenFiles:
    """For questions about the first file. The others are left to the workers and the cache."""
    setup, reader, _ = _prepare(paths, options, Product(), jobs)
    languages = list(map(reader.language, setup.paths))
    kept = _cache(setup, reader) if cache else None
    reader.stored_interface = stored_interfaces(kept.interface_keys if kept else {})
    with rare_collections():
        from depana.driver.opened import OpenFiles

        given = {0: reader.read(setup.paths[0])}
    if kept is not None and (interface := reader.interface(setup.paths[0])):
        kept.put_interface(0, interface)
    run = Run(setup, languages, jobs=jobs, cache=kept, given=given)
    return OpenFiles(setup, run, lambda file: given.get(file) or reader.read(setup.paths[file]))


def open_files(paths: Sequence[PathLike], options: Options) -> OpenFiles:
    """Reads all of them now, so that the caller may rewrite them between questions."""
    setup, reader, _ = _prepare(paths, options, Product(), None)
    return open_sources(map(reader.read, setup.paths), options)


def open_text(text: str, language: str, options: Options) -> OpenFiles:
    if language not in _SUFFIXES:
        raise UsageError(f"the language is 'fortran' or 'c', not {language!r}")
    name = f"source{_SUFFIXES[language]}"
    return open_sources([SourceReader([], options).read(name, text, language)], options)


def open_sources(sources: Iterable[SourceFile], options: Options) -> OpenFiles:
    _check(options)
    with rare_collections():
        from depana.driver.opened import OpenFiles

        given = dict(enumerate(sources))
    setup = RunSetup([each.path for each in given.values()], [], options, "", Product())
    run = Run(setup, [each.language for each in given.values()], jobs=1, given=given)
    return OpenFiles(setup, run, given.__getitem__)


def listed(paths: PathLike | Iterable[PathLike]) -> list[PathLike]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def _prepare(
    paths: Sequence[PathLike],
    options: Options,
    product: Product,
    jobs: int | None,
    context: Sequence[PathLike] = (),
) -> tuple[RunSetup, SourceReader, int]:
    """Also gives the number of the files of `paths`, which come before those of the context."""
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise UsageError(f"the number of jobs is a positive whole number, not {jobs!r}")
    others = [path for path in (*context, *options.context) if path not in paths]
    folders = _folders([*paths, *others])
    build = build_database(options.compile_commands, folders) if folders else None
    built = build.files() if build else []
    own = find_sources(paths, options.exclude, built)
    sources = find_sources([*own, *others], options.exclude, built) if others else own
    setup = RunSetup(sources, folders, options, working_directory(), product)
    reader = SourceReader(setup.paths, options, setup.folders)
    _check(options)
    return setup, reader, len(own)


def _cache(setup: RunSetup, reader: SourceReader) -> Cache:
    from depana.driver.cache import Cache

    return Cache(setup, reader)


def _check(options: Options) -> None:
    """Refuses a wrong assumption or method before any work is done."""
    if options.assume:
        from depana.analysis.assumptions import Assumptions

        Assumptions(options.assume)
    if options.method != "default":
        from depana.solver.methods import check_method

        try:
            check_method(options.method)
        except ValueError as error:
            raise UsageError(str(error)) from error


def _folders(paths: Sequence[PathLike]) -> list[str]:
    return [os.fspath(path) for path in paths if os.path.isdir(path)]


def _with_unused(report: FileReport, assumptions: list[str]) -> FileReport:
    return replace(report, diagnostics=(*report.diagnostics, *map(_unused, assumptions)))


def _unused(text: str) -> Diagnostic:
    message = (
        f"--assume {text!r} was not used: no routine has integer arguments or globals of those "
        "names; for local variables use a depana assume directive"
    )
    return Diagnostic("warning", 0, "unused-assumption", message)
