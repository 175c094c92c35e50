import codecs
import os
from pathlib import Path

import pytest

from grammar_ls.text.files import FileError, decode, read_file, write_file

TEXT = "café ::= “x”\r\n"


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.encode("windows-1252"),
    ],
)
def test_encodings_are_read_and_kept(data):
    file = decode(data, "g.bnf")
    assert file.text == TEXT
    assert file.encode(file.text, "g.bnf") == data


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "binary"),
        (codecs.BOM_UTF8 + b"\xff", "not valid utf-8"),
        (b" " * 10_000_001, "limit of 10 MB"),
    ],
    ids=["binary", "false mark", "large"],
)
def test_bad_files_name_their_cause(data, says):
    with pytest.raises(FileError, match=f"g.bnf: .*{says}"):
        decode(data, "g.bnf")


def test_missing_file(tmp_path):
    with pytest.raises(FileError, match="no such file"):
        read_file(tmp_path / "none.bnf")


def test_text_that_the_encoding_cannot_hold():
    with pytest.raises(FileError, match="windows-1252, has no 'ε'"):
        decode(b"caf\xe9", "g.bnf").encode("ε", "g.bnf")


def test_writing_keeps_permissions_and_links(tmp_path):
    target, link = tmp_path / "g.bnf", tmp_path / "link.bnf"
    target.write_bytes(b"old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_file(link, b"new")
    assert (target.read_bytes(), target.stat().st_mode & 0o777, link.is_symlink()) == (
        b"new",
        0o640,
        True,
    )


def test_a_failed_write_loses_nothing(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    target = tmp_path / "g.bnf"
    target.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(FileError, match="no space left"):
        write_file(target, b"new")
    assert (list(tmp_path.iterdir()), target.read_bytes()) == ([target], b"old")


def test_writing_keeps_hard_links(tmp_path):
    target, other = tmp_path / "g.bnf", tmp_path / "other.bnf"
    target.write_bytes(b"a longer text")
    other.hardlink_to(target)
    write_file(target, b"new")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        "g.bnf": b"new",
        "other.bnf": b"new",
    }


@pytest.mark.skipif(os.name != "posix" or os.getuid() != 0, reason="only root can give a file away")
def test_writing_keeps_the_owner_and_the_group(tmp_path):
    (target := tmp_path / "g.bnf").write_bytes(b"old")
    os.chown(target, 1234, 5678)
    write_file(target, b"new")
    assert (target.stat().st_uid, target.stat().st_gid) == (1234, 5678)


@pytest.mark.parametrize("before", [{}, {"g.bnf": b"old"}, {"g.bnf": b"too long to copy"}])
def test_a_write_that_stops_halfway_changes_nothing(tmp_path, before):
    resource = pytest.importorskip("resource")
    for name, data in before.items():
        (tmp_path / name).write_bytes(data)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(FileError, match="too large"):
        resource.setrlimit(resource.RLIMIT_FSIZE, (10, limits[1]))
        try:
            write_file(tmp_path / "g.bnf", b"new" * 10)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_backup_stays_if_the_old_text_cannot_be_put_back(tmp_path, monkeypatch):
    def full(descriptor):
        if os.path.samestat(os.fstat(descriptor), target.stat()):
            raise OSError(28, "No space left on device")

    (target := tmp_path / "g.bnf").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(FileError, match="no space left") as failure:
        write_file(target, b"new")
    (backup,) = tmp_path.glob("*.bak")
    assert (backup.read_bytes(), str(backup) in str(failure.value)) == (b"old", True)


def test_writing_to_a_pipe_by_its_name():
    reading, writing = os.pipe()
    with open(reading, "rb") as stream, open(writing, "wb"):
        write_file(Path(f"/dev/fd/{writing}"), b"new")
        assert stream.read(3) == b"new"


def test_writing_to_the_longest_name(tmp_path):
    write_file(target := tmp_path / ("g" * 255), b"new")
    assert target.read_bytes() == b"new"


def test_a_path_that_can_name_no_file(tmp_path):
    (loop := tmp_path / "loop").symlink_to(loop)
    for path, cause in (loop, "go in a circle"), (Path("/"), "is a directory"):
        with pytest.raises(FileError, match=cause):
            write_file(path, b"new")
