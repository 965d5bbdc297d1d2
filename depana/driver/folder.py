"""A folder of checksummed entries, of bounded size. Whatever goes wrong with it is a miss."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress

_DEFAULT_MEGABYTES = 1024
_BLOCK = 4096  # the least that a file takes on disk
_SLACK = 10  # a tenth of the limit is written, on average, between two looks at the whole folder
_OURS = re.compile(r"[0-9a-f]{64}(\.[0-9a-f]{16}\.tmp)?")


def cache_folder() -> str:
    if chosen := os.environ.get("DEPANA_CACHE_DIR"):
        return os.path.abspath(os.path.expanduser(chosen))
    usual = {"darwin": "~/Library/Caches", "win32": "~/AppData/Local"}.get(sys.platform, "~/.cache")
    return os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(usual), "depana")


class CacheFolder:
    """A key is a SHA-256 digest in hexadecimal."""

    def __init__(self) -> None:
        self._folder = os.path.join(cache_folder(), "entries")
        megabytes = os.environ.get("DEPANA_CACHE_MB", "")
        self._limit = (int(megabytes) if megabytes.isdecimal() else _DEFAULT_MEGABYTES) << 20
        self._written = 0

    def get(self, key: str) -> bytes | None:
        path = os.path.join(self._folder, key)
        try:
            if not os.path.isfile(path):
                return None
            with open(path, "rb") as file:
                checksum, data = file.read(len(_checksum("", b""))), file.read()
        except OSError:
            return None
        if checksum != _checksum(key, data):
            return None
        with suppress(OSError):
            os.utime(path)
        return data

    def put(self, key: str, data: bytes) -> None:
        path = os.path.join(self._folder, key)
        draft = f"{path}.{os.urandom(8).hex()}.tmp"
        try:
            with suppress(OSError):
                os.makedirs(self._folder, 0o700, exist_ok=True)  # entries quote the source
                with open(draft, "xb") as file:
                    file.writelines([_checksum(key, data), data])
                os.replace(draft, path)
                self._written += len(data) + _BLOCK
        finally:
            with suppress(OSError):
                os.unlink(draft)
        if self._written * _SLACK > self._limit:
            self.tidy()

    def tidy(self) -> None:
        """Drops the entries that were used longest ago. Small runs take turns at it by chance."""
        written, self._written = self._written, 0
        if written * _SLACK <= self._limit * int.from_bytes(os.urandom(4)) >> 32:
            return
        entries = []
        with suppress(OSError), os.scandir(self._folder) as found:
            for entry in found:
                with suppress(OSError):
                    if _OURS.fullmatch(entry.name):
                        status = entry.stat()
                        entries.append((status.st_mtime_ns, status.st_size + _BLOCK, entry.path))
        room = self._limit - self._limit // _SLACK
        for _, size, path in sorted(entries, reverse=True):
            room -= size
            if room < 0:
                with suppress(OSError):
                    os.unlink(path)


def stored_interfaces(keys: Mapping[str, str]) -> Callable[[str], str | None]:
    """Gives a file's interface by its path, if the folder has it under that path's key."""

    def stored(path: str) -> str | None:
        data = CacheFolder().get(keys[path]) if path in keys else None
        return None if data is None else data.decode()

    return stored


def _checksum(key: str, data: bytes) -> bytes:
    from hashlib import sha256  # a run with no cache starts faster without

    digest = sha256(key.encode())
    digest.update(data)
    return digest.digest()
