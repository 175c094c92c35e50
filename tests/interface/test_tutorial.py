"""The tutorial, carried out from top to bottom. `…` in its output stands for any lines."""

import re
import shlex
import shutil
import subprocess
import sys

from markdown_it import MarkdownIt

from tests.interface.command import SOURCE


def test_the_tutorial(run, tmp_path):
    folder = shutil.copytree(SOURCE / "examples/tutorial", tmp_path / "tutorial")
    grammar = folder / "little.ebnf"
    tokens = MarkdownIt().parse((SOURCE / "docs/tutorial.md").read_text(encoding="utf-8"))
    draft, *blocks = (token for token in tokens if token.type == "fence")
    assert draft.content == grammar.read_text(encoding="utf-8")

    def output_of(line):
        program, *arguments = shlex.split(line)
        if program == "python":
            return subprocess.check_output([sys.executable, *arguments], cwd=folder, text=True)
        result = run(*arguments, cwd=folder)
        assert result.status != 2, result.stderr
        return result.stderr if arguments[0] == "fix" else result.stdout

    lines = []
    for block in blocks:
        if block.info == "ebnf":
            grammar.write_text(
                grammar.read_text(encoding="utf-8") + block.content, encoding="utf-8"
            )
        elif block.info == "python":
            (folder / "run.py").write_text(block.content, encoding="utf-8")
        for line, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block.content, re.MULTILINE):
            output, pattern = output_of(line), r"(?:.*\n)*".join(map(re.escape, shown.split("…\n")))
            assert re.fullmatch(pattern, output), f"{line}\n{output}"
            lines.append(line)
    assert lines[-1] == "python run.py factorial.txt"
