"""Only project/ and text/files.py touch the disk."""

import ast
from pathlib import Path

import grammar_ls

SOURCE = Path(grammar_ls.__file__).parent

# Functions of `os`, `os.path`, `glob` and `shutil`, and methods of `Path`.
CALLS = {
    *("exists", "lexists", "isfile", "isdir", "islink", "is_file", "is_dir", "is_symlink"),
    *("stat", "lstat", "realpath", "readlink", "samefile", "getsize", "getmtime"),
    *("glob", "iglob", "rglob", "listdir", "scandir", "iterdir"),
    *("read_text", "read_bytes", "write_text", "write_bytes", "touch"),
    *("mkdir", "makedirs", "unlink", "rmdir", "rmtree", "copyfile"),
}
WRAPPERS = {"read_file", "write_file", "write_regular_file", "create_file", "make_folder"}


def accesses(path):
    text = path.read_text(encoding="utf-8")
    calls = [node.func for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Call)]
    methods = {call.attr for call in calls if isinstance(call, ast.Attribute)}
    functions = {call.id for call in calls if isinstance(call, ast.Name)}
    found = (methods & CALLS) | (functions & {"open", *WRAPPERS})
    if "importlib.resources" in text:  # The package's own templates and scripts.
        found.discard("read_text")
    return found


def test_no_other_layer_touches_the_disk():
    found = {path.relative_to(SOURCE).as_posix(): accesses(path) for path in SOURCE.rglob("*.py")}
    assert found.pop("text/files.py") >= {"open", "unlink"}
    for name, calls in found.items():
        if name.startswith("cli/"):  # It reads and writes the files that the user names.
            assert calls <= WRAPPERS, name
        elif not name.startswith("project/"):
            assert not calls, name
