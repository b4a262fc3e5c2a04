"""The tests run on the installed wheel; ./test builds it."""

import tempfile

import pytest
from support import children


@pytest.fixture(autouse=True)
def leaves_nothing_behind(tmp_path_factory, monkeypatch):
    working, temporary = tmp_path_factory.mktemp("working"), tmp_path_factory.mktemp("temporary")
    monkeypatch.chdir(working)
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    yield
    assert [*working.iterdir(), *temporary.iterdir(), *children()] == []
