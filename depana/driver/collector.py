"""Python's allocator, and its cycle collector, which at its defaults takes a third of the time."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

_FEW_OBJECTS = 200  # that start no collection between tasks, at the usual threshold
_USUAL_THRESHOLD = 700


def use_own_allocator() -> None:
    """For good, so only in a process of our own. Only a compiled build on Linux has one."""
    with suppress(ImportError):
        import_module("depana._allocator").install()


@contextmanager
def rare_collections(new_objects: int = 200_000) -> Iterator[None]:
    before = gc.get_threshold()
    if before[0]:  # 0 means that the caller wants none at all
        gc.set_threshold(new_objects, 10, 50)
    try:
        yield
    finally:
        gc.set_threshold(*before)


class Freezer:
    """Takes what will live long out of the collector's sight, unless the caller does that too."""

    def __init__(self, may_freeze: bool) -> None:
        self._may_freeze = may_freeze
        self._has_frozen = False
        self._few = _FEW_OBJECTS * gc.get_threshold()[0] // _USUAL_THRESHOLD
        self._freeze(is_trusted=True)  # all that the process holds so far

    def sweep(self) -> None:
        """After a task. What is still in use then is looked at this once, and never again."""
        young, older, oldest = gc.get_count()
        if young > self._few or older or oldest:
            self._freeze(is_trusted=False)

    def _freeze(self, is_trusted: bool) -> None:
        is_ours = self._has_frozen or (gc.isenabled() and not gc.get_freeze_count())
        if self._may_freeze and is_ours:
            if not is_trusted:
                gc.collect()
            self._has_frozen = True
            gc.freeze()

    def thaw(self) -> None:
        if self._has_frozen:
            self._has_frozen = False
            gc.unfreeze()
