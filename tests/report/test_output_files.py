import os
import stat

import pytest

from depana import UsageError
from depana.report.output import open_output

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links, modes and pipes")


def put(path, text="new é\n"):
    with open_output(str(path)) as out:
        out.write(text)


@pytest.mark.parametrize("old", [None, "old"])
def test_an_interrupted_write_leaves_things_as_they_were(tmp_path, old):
    path = tmp_path / "report"
    if old:
        path.write_text(old)
    with pytest.raises(KeyboardInterrupt), open_output(str(path)) as out:
        out.write("half" * 100_000)
        raise KeyboardInterrupt
    assert [item.read_text() for item in tmp_path.iterdir()] == ([old] if old else [])


@posix_only
def test_replacing_keeps_the_mode_and_the_link(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    put(link)
    assert link.is_symlink()
    assert target.read_bytes() == "new é\n".encode()
    assert stat.S_IMODE(target.stat().st_mode) == 0o640


def test_a_new_file_gets_the_usual_mode(tmp_path):
    (tmp_path / "usual").write_text("")
    put(tmp_path / "ours")
    assert (tmp_path / "ours").stat().st_mode == (tmp_path / "usual").stat().st_mode


@posix_only
def test_a_named_pipe_is_written_to_and_stays(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        put(pipe, "hello")
        assert reader.read() == b"hello"
    assert pipe.is_fifo()


@pytest.mark.parametrize("name", ["missing/report", ".", "folder/", "x" * 300])
def test_a_place_that_cannot_be_written_is_named(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(UsageError, match=f"cannot write {name}: "):
        put(name)
    assert not list(tmp_path.iterdir())
