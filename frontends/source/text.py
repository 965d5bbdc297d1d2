"""Source files as people save them: any usual encoding and line end gives the same lines."""

from __future__ import annotations

import codecs
import os
import re
import stat
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from depana.frontends.ir import Diagnostic
from depana.frontends.records import dataclass
from depana.frontends.source import limits

# The UTF-32 marks come first, since the little-endian one starts like UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE = 4096
_LINE_END = re.compile(r"(\r\r\n|\r\n|\n|\r)")
_END_OF_FILE = "\x1a\0"  # DOS's Ctrl-Z, and the padding of fixed-size records
_CONTROL = re.compile(r"[\x01-\x06\x0e-\x19\x1c-\x1f]")
_BLANKS = "\f\v\x1a\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)
_PLAIN = str.maketrans(_BLANKS, " " * len(_BLANKS), "\ufeff\u200b\u2060")
_SAVED: ContextVar[tuple[dict[str, bytes | None], str] | None] = ContextVar("saved", default=None)


class SourceError(Exception):
    """Input that cannot be read. `line` is 0 for the file as a whole."""

    def __init__(self, line: int, code: str, message: str) -> None:
        super().__init__(line, code, message)
        self.line = line
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message

    def diagnostic(self) -> Diagnostic:
        return Diagnostic("error", self.line, self.code, self.message)


@dataclass(frozen=True, slots=True)
class Text:
    """A decoded file. `lines` are for reading; the other fields give its bytes back."""

    lines: tuple[str, ...]  # without line ends; unusual blanks are plain spaces
    originals: tuple[str, ...]  # the same lines as they were saved
    ends: tuple[str, ...]  # each line's own end; the last may be ""
    encoding: str = "utf-8"
    mark: bytes = b""  # the byte-order mark
    tail: str = ""  # Ctrl-Z or padding after the last line

    @staticmethod
    def from_string(source: str, encoding: str = "utf-8", mark: bytes = b"") -> Text:
        body = source.rstrip(_END_OF_FILE)
        if "\r" in body:
            parts = _LINE_END.split(body)
            originals, ends = parts[::2], parts[1::2]
        else:
            originals = body.split("\n")
            ends = ["\n"] * (len(originals) - 1)
        if originals[-1]:
            ends.append("")
        else:
            originals.pop()
        lines = originals
        if encoding == "latin-1":
            windows = {each: bytes([each]).decode("cp1252", "replace") for each in range(128, 160)}
            lines = [line.translate(windows) for line in lines]
        if _is_odd(body):
            # A page break takes no column of a fixed-form line.
            lines = [line.lstrip("\f").translate(_PLAIN) for line in lines]
        tail = source[len(body) :]
        return Text(tuple(lines), tuple(originals), tuple(ends), encoding, mark, tail)

    def with_insertions(self, before: Mapping[int, Sequence[str]]) -> str:
        """The saved text, with the lines `before[n]` put before line n, or after the last."""
        pieces: list[str] = []
        end = next(iter(self.ends), "") or "\n"
        for number, (line, own_end) in enumerate(zip(self.originals, self.ends, strict=True), 1):
            end = own_end or end
            pieces += [added + end for added in before.get(number, ())]
            pieces.append(line + own_end)
        is_open = self.ends[-1:] == ("",)
        for added in before.get(len(self.lines) + 1, ()):
            pieces.append(end + added if is_open else added + end)
        return "".join(pieces) + self.tail

    def encode(self, text: str) -> bytes:
        """`text` as this file is saved: `t.encode(t.with_insertions({}))` is the file itself."""
        return self.mark + text.encode(self.encoding, "replace")


def _is_odd(text: str) -> bool:
    return any(chr(each) in text for each in _PLAIN)


def read_text(path: str, *, may_be_empty: bool = False) -> Text:
    """Reads a source file, or raises a `SourceError` that says why not."""
    text = decode(read_bytes(path))
    if not may_be_empty and not any(line.strip() for line in text.lines):
        raise SourceError(0, "empty-file", "the file is empty")
    return text


def read_unchanged(path: str, lines: Sequence[str]) -> Text:
    """Reads it again, to rewrite it. It must still have the lines that were analysed."""
    text = read_text(path)
    if text.lines != tuple(lines):
        raise SourceError(0, "changed-file", "the file changed while it was analysed")
    return text


def decode(data: bytes) -> Text:
    mark, encoding = next(
        (known for known in _BYTE_ORDER_MARKS if data.startswith(known[0])),
        (b"", _unmarked_encoding(data[:_SAMPLE])),
    )
    data = data[len(mark) :]
    try:
        source = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            message = f"the file is binary, or damaged {encoding.upper()} text"
            raise SourceError(0, "binary-file", message) from error
        # Code pages differ only in comments and strings, and Latin-1 gives every byte back.
        encoding = "latin-1"
        source = data.decode(encoding)
    body = source.rstrip(_END_OF_FILE)
    sample = body[:_SAMPLE]
    if "\0" in body or (source and not body.strip("\x1a") and "\0" in source):
        raise SourceError(0, "binary-file", "the file is binary, not source text")
    if len(_CONTROL.findall(sample)) * 25 > len(sample):
        raise SourceError(0, "binary-file", "the file is binary, not source text")
    return Text.from_string(source, encoding, mark)


def _unmarked_encoding(sample: bytes) -> str:
    """Source text is mostly ASCII, so UTF-16 shows as a zero in every other byte."""
    even, odd, pairs = sample[::2].count(0), sample[1::2].count(0), len(sample) // 2
    if odd * 2 > pairs and even * 10 < pairs:
        return "utf-16-le"
    if even * 2 > pairs and odd * 10 < pairs:
        return "utf-16-be"
    return "utf-8"


def saved_copies(paths: Iterable[str]) -> dict[str, bytes | None]:
    """For `as_saved`. It notes too where there is no file."""
    saved: dict[str, bytes | None] = {}
    for path in paths:
        try:
            saved[os.path.abspath(path)] = read_bytes(path)
        except SourceError as error:
            if error.code == "missing-file":
                saved[os.path.abspath(path)] = None
    return saved


@contextmanager
def as_saved(saved: dict[str, bytes | None], folder: str) -> Iterator[None]:
    """Within it, this thread reads those copies. Relative paths start from `folder`."""
    token = _SAVED.set((saved, folder))
    try:
        yield
    finally:
        _SAVED.reset(token)


def _saved(path: str) -> list[bytes | None]:
    """The file's copy, if anything was noted of it."""
    chosen = _SAVED.get()
    if chosen is None:
        return []
    whole = os.path.normpath(os.path.join(chosen[1], path))
    return [chosen[0][whole]] if whole in chosen[0] else []


def is_file(path: str) -> bool:
    """Whether there is something other than a folder, which `read_text` may yet refuse."""
    for copy in _saved(path):
        return copy is not None
    return os.path.exists(path) and not os.path.isdir(path)


def read_bytes(path: str) -> bytes:
    for copy in _saved(path):
        if copy is None:
            raise SourceError(0, "missing-file", "no such file")
        return copy
    try:
        # Opening a pipe or a device could wait, or read, for ever.
        status = os.stat(path)
        mode = status.st_mode
        if not stat.S_ISREG(mode):
            what = "a folder" if stat.S_ISDIR(mode) else "a device, pipe or socket"
            raise SourceError(0, "not-a-file", f"this is {what}, not a regular file")
        with open(path, "rb") as file:
            # Asking for the limit at once would reserve that much memory for each file.
            data = file.read(min(status.st_size, limits.FILE_BYTES) + 1)
            if len(data) > status.st_size:
                data += file.read(limits.FILE_BYTES + 1 - len(data))
    except (FileNotFoundError, NotADirectoryError, ValueError) as error:
        raise SourceError(0, "missing-file", "no such file") from error
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise SourceError(0, "unreadable-file", f"the file cannot be read: {cause}") from error
    if len(data) > limits.FILE_BYTES:
        message = f"the file is larger than the limit of {limits.FILE_BYTES >> 20} MiB"
        raise SourceError(0, "limit", message)
    return data
