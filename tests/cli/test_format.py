import codecs

import pytest

from tests.support import run

UNTIDY, TIDY = "expr->t|ε\nt->a\n", "expr -> t | ε\nt    -> a\n"


def test_prints_by_default(tmp_path):
    path = tmp_path / "a.bnf"
    path.write_text(UNTIDY, encoding="utf-8")
    done = run("format", path, "-", stdin=UNTIDY)
    assert (done.returncode, done.stdout, done.stderr) == (0, TIDY * 2, "")
    assert path.read_text(encoding="utf-8") == UNTIDY


def test_check_then_write_keeps_encoding_line_ends_and_permissions(tmp_path):
    def saved(text):
        return codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le")

    path, tidy = tmp_path / "a.bnf", tmp_path / "b.bnf"
    path.write_bytes(saved(UNTIDY))
    path.chmod(0o640)
    tidy.write_text(TIDY, encoding="utf-8")
    untouched = tidy.stat().st_mtime_ns

    done = run("format", "--check", tmp_path)
    assert (done.returncode, done.stdout) == (1, f"would format {path}\n")
    done = run("format", "--write", tmp_path)
    assert (done.returncode, done.stdout) == (0, f"formatted {path}\n")
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (saved(TIDY), 0o640)
    assert tidy.stat().st_mtime_ns == untouched
    assert run("format", "--check", tmp_path).returncode == 0


def test_a_syntax_error_is_named_and_the_other_rules_are_formatted():
    done = run("format", "-", stdin='a  ::=  ( "+"\nb::=a\n')
    assert (done.returncode, done.stdout) == (1, 'a  ::=  ( "+"\nb ::= a\n')
    assert done.stderr.startswith("<stdin>:1:9: error: This `(` is never closed")


def test_one_missing_file_does_not_stop_the_others(tmp_path):
    (tmp_path / "a.bnf").write_text(UNTIDY, encoding="utf-8")
    done = run("format", "--write", "missing.bnf", "a.bnf", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "formatted a.bnf\n")
    assert "missing.bnf: no such file" in done.stderr


@pytest.mark.parametrize(
    ("flags", "message"), [(["--write", "--check"], "choose one"), (["--write"], "needs a file")]
)
def test_flags_that_cannot_be_met(flags, message):
    done = run("format", "-", *flags)
    assert done.returncode == 2 and message in done.stderr
