"""The pytest plugin: the `depana_snapshot` fixture and the `--depana-update` flag.

pytest loads this module in every project where depana is installed, so it imports nothing of
depana until the fixture is used.
"""

from __future__ import annotations

from collections.abc import Callable

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("depana").addoption(
        "--depana-update",
        action="store_true",
        help="write the snapshots of the depana_snapshot fixture instead of failing on a change",
    )


@pytest.fixture
def depana_snapshot(request: pytest.FixtureRequest) -> Callable[..., None]:
    """`depana_snapshot(*paths, options=None, name=None)` fails where depana's answers changed.

    The snapshot is kept in `__depana__/` beside the test file; `--depana-update` writes it.
    """
    from depana.regression.fixture import SnapshotFixture

    return SnapshotFixture(request)
