"""Keeps every test, and every process that it starts, away from the user's own cache."""

import pytest


@pytest.fixture(scope="session", autouse=True)
def _cache_of_wider_fixtures(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DEPANA_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.delenv("DEPANA_CACHE_MB", raising=False)
        yield


@pytest.fixture(autouse=True)
def cache_folder(tmp_path_factory, request):
    folder = tmp_path_factory.getbasetemp() / "caches" / str(id(request.node))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DEPANA_CACHE_DIR", str(folder))
        yield folder
