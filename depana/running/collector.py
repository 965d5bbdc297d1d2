"""Python's cycle collector, which at its defaults takes a third of an analysis' time."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_THRESHOLDS = (200_000, 10, 50)


@contextmanager
def rare_collections() -> Iterator[None]:
    before = gc.get_threshold()
    if before[0]:  # 0 means that the caller wants none at all
        gc.set_threshold(*_THRESHOLDS)
    try:
        yield
    finally:
        gc.set_threshold(*before)
