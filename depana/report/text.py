"""The report for people: each loop's verdict, then the few dependences that cause it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, islice
from typing import Final, TextIO

from depana import words
from depana.results import Dependence, FileReport, Loop

_BATCH: Final = 1000  # lines that are written at once
_FEW: Final = 3  # reasons shown for a loop
_VERDICT_STYLES = {
    "parallel": "bold green",
    "conditional": "bold cyan",
    "serial": "bold red",
    "unknown": "bold yellow",
}
_VERDICT_WIDTH = max(map(len, _VERDICT_STYLES))
_DETAIL: Final = 4  # the indent of what explains a verdict


class StyledLine:
    """Pieces of text, each with its style. On a terminal, a long line wraps under its indent."""

    def __init__(self, indent: int, pieces: tuple[tuple[str, str], ...]) -> None:
        self.indent = indent
        self.pieces = pieces

    def plain(self) -> str:
        text = "".join([piece[0] for piece in self.pieces])
        return f"{' ' * self.indent}{words.printable(text)}\n"


def write(
    files: Iterable[FileReport],
    out: TextIO,
    *,
    everything: bool = False,
    verdicts: Collection[str] = tuple(_VERDICT_STYLES),
) -> None:
    """Lists the loops that have one of `verdicts`, and counts them all."""
    show = _styled_writer(out) if out.isatty() else _plain_writer(out)
    tally: Counter[str] = Counter()
    total = failed = 0
    for file in files:
        total += 1
        failed += file.failed
        tally.update(loop.verdict for loop in file.loops)
        if loops := tuple(loop for loop in file.loops if loop.verdict in verdicts):
            show(_file_lines(replace(file, loops=loops), everything))
            out.flush()
    show([_summary(tally, total, failed)])


def write_by_work(
    files: Sequence[FileReport],
    shares: Sequence[Sequence[float]],
    out: TextIO,
    *,
    everything: bool,
    verdicts: Collection[str],
) -> None:
    """As `write`, but nest by nest, the heaviest first. `shares` has a number for each loop."""
    nests: list[tuple[FileReport, dict[Loop, float]]] = []
    for file, numbers in zip(files, shares, strict=True):
        for loop, share in zip(file.loops, numbers, strict=True):
            if loop.depth == 1 or not nests:
                nests.append((file, {}))
            if loop.verdict in verdicts:
                nests[-1][1][loop] = share
    show = _styled_writer(out) if out.isatty() else _plain_writer(out)
    ranked = sorted((each for each in nests if each[1]), key=lambda each: -max(each[1].values()))
    for _, group in groupby(ranked, key=lambda each: id(each[0])):
        same = list(group)
        loops = {loop: share for _, each in same for loop, share in each.items()}
        show(_file_lines(replace(same[0][0], loops=tuple(loops)), everything, loops))
    tally = Counter[str](loop.verdict for file in files for loop in file.loops)
    show([_summary(tally, len(files), sum(file.failed for file in files))])


def _plain_writer(out: TextIO) -> Callable[[Iterable[StyledLine]], None]:
    def show(lines: Iterable[StyledLine]) -> None:
        waiting = iter(lines)
        while batch := [line.plain() for line in islice(waiting, _BATCH)]:
            out.write("".join(batch))

    return show


def _styled_writer(out: TextIO) -> Callable[[Iterable[StyledLine]], None]:
    from rich.console import Console
    from rich.text import Text

    console = Console(file=out)

    def show(lines: Iterable[StyledLine]) -> None:
        width, rows = console.width, []
        for line in lines:
            indent, pieces = line.indent, line.pieces
            text = Text.assemble(*((words.printable(text), style) for text, style in pieces))
            fits = indent + text.cell_len <= width
            wrapped = [text] if fits else text.wrap(console, max(width - indent - 2, 20))
            for number, row in enumerate(wrapped):
                row.rstrip()
                row.pad_left(indent + (2 if number else 0))
                rows.append(row)
        console.print(Text("\n").join(rows), soft_wrap=True)

    return show


def _line(indent: int, text: str = "", style: str = "") -> StyledLine:
    return StyledLine(indent, ((text, style),))


def _file_lines(
    file: FileReport, everything: bool, shares: Mapping[Loop, float] | None = None
) -> Iterator[StyledLine]:
    listed: dict[str, list[Dependence]] = defaultdict(list)
    for dependence in file.dependences if everything else ():
        listed[words.home(dependence)].append(dependence)
    yield _line(0, file.path, "bold underline")
    is_crowded = True
    for loop in file.loops:
        details = list(_details(file, loop, listed[loop.id], everything))
        if is_crowded or loop.depth == 1:
            yield _line(0)
        yield _headline(file, loop, shares[loop] if shares else None)
        yield from details
        is_crowded = len(details) > 2
    yield _line(0)


def _headline(file: FileReport, loop: Loop, share: float | None) -> StyledLine:
    place = f"line {loop.line}" + (f" ({loop.origin})" if loop.origin else "")
    if share is not None:
        place += f", {'under 1%' if share < 0.01 else format(share, '.0%')} of the work"
    header = words.quote(file, loop.line)
    return StyledLine(
        0,
        (
            (loop.verdict, _VERDICT_STYLES[loop.verdict]),
            (" " * (_VERDICT_WIDTH - len(loop.verdict) + 1), ""),
            (loop.id, "bold"),
            (f", {place}: " if header else f", {place}", "dim"),
            (header, ""),
        ),
    )


def _details(
    file: FileReport, loop: Loop, others: list[Dependence], everything: bool
) -> Iterator[StyledLine]:
    note = words.rounding_note(loop)
    for number, proviso in enumerate(words.provisos(loop)):  # the clauses come first
        aside = f"; {note}" if note and number == 0 else ""
        yield StyledLine(_DETAIL, ((proviso, "cyan"), (aside, "dim")))
    reasons = loop.reasons if everything else loop.reasons[:_FEW]
    causes = [words.cause(file, reason) for reason in reasons]
    lead = "otherwise, " if loop.verdict == "conditional" else ""
    for reason, dependence in zip(reasons, causes, strict=True):
        yield _line(_DETAIL, lead + reason.message)
        if dependence is not None:
            yield from _evidence(file, dependence)
        elif reason.line != loop.line:
            yield from _quotes(file, [reason.line])
    if hidden := len(loop.reasons) - len(reasons):
        yield _line(_DETAIL, f"and {words.counted(hidden, 'more reason')}: see --all", "dim")
    for advice in dict.fromkeys(reason.advice for reason in reasons if reason.advice):
        yield StyledLine(_DETAIL, (("advice: ", "magenta"), (advice, "")))
    for dependence in others:
        if dependence not in causes:
            yield _line(_DETAIL, _sentence(dependence, loop))
            yield from _evidence(file, dependence)


def _sentence(dependence: Dependence, loop: Loop) -> str:
    imprecision = f": {dependence.reason}" if dependence.reason else ""
    return words.story(dependence, loop.id) + imprecision


def _evidence(file: FileReport, dependence: Dependence) -> Iterator[StyledLine]:
    yield from _quotes(file, [dependence.source.line, dependence.sink.line])
    vectors = words.vectors(dependence.directions, dependence.distances)
    name = words.dependence_name(dependence.kind, dependence.variable, dependence.certainty)
    yield _line(_DETAIL + 2, f"{name}: {vectors}", "dim")
    if example := words.example(dependence):
        yield _line(_DETAIL + 2, f"for example, {example}", "dim")


def _quotes(file: FileReport, lines: list[int]) -> Iterator[StyledLine]:
    width = len(str(max(lines)))
    for line in dict.fromkeys(lines):
        if text := words.quote(file, line):
            yield StyledLine(_DETAIL + 2, ((f"{line:>{width}} | ", "dim"), (text, "")))


def _summary(verdicts: Counter[str], files: int, failed: int) -> StyledLine:
    pieces = [(f"{words.counted(verdicts.total(), 'loop')} in {words.counted(files, 'file')}", "")]
    for verdict, style in _VERDICT_STYLES.items():
        if verdicts[verdict]:
            lead = ": " if len(pieces) == 1 else ", "
            pieces += [(lead, ""), (f"{verdicts[verdict]:,} {verdict}", style)]
    if failed:
        pieces += [("; ", ""), (f"{words.counted(failed, 'file')} with errors", "bold red")]
    return StyledLine(0, tuple(pieces))
