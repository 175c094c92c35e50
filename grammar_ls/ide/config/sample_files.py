"""The files that an `accept-file:` or `reject-file:` comment names. All are inside the project."""

import glob
import os
from fnmatch import fnmatch
from itertools import islice, takewhile
from pathlib import Path

from grammar_ls.ide.config.project import outside_of, project_root, why_not_read
from grammar_ls.refusal import Refusal

MAX_SAMPLES = 1000  # For one comment.


def sample_files(grammar: Path | None, pattern: str) -> list[Path]:
    """`pattern` starts from the grammar's folder. Raises `Refusal`."""
    if not pattern:
        raise Refusal("Name a file or a glob here, such as `samples/*.txt`.")
    if grammar is None:
        raise Refusal(f"`{pattern}` cannot be found, because this grammar is not saved as a file.")
    folder = Path(os.path.abspath(grammar)).parent
    root = project_root(folder)
    escaped = Path(glob.escape(str(root)))
    whole = Path(os.path.normpath(escaped / glob.escape(str(folder.relative_to(root))) / pattern))
    if not whole.is_relative_to(escaped):
        raise Refusal(f"`{pattern}` {outside_of(root)}")
    try:
        matches = root.glob(whole.relative_to(escaped).as_posix()) if whole != escaped else iter(())
        files = (path for path in matches if os.path.exists(path) and not os.path.isdir(path))
        found = sorted(islice(files, MAX_SAMPLES + 1))
    except (OSError, ValueError) as error:
        raise Refusal(f"`{pattern}` cannot be used as a glob: {error}.") from None
    for path in found:
        if reason := why_not_read(path, root):
            raise Refusal(f"`{pattern}` matches `{path.name}`, which {reason}")
    if len(found) > MAX_SAMPLES:
        raise Refusal(f"`{pattern}` matches more than the limit of {MAX_SAMPLES:,} files.")
    if not found:
        raise Refusal(f"`{pattern}` matches no file. It is looked for from the grammar's folder.")
    return found


def could_match(grammar: Path, pattern: str, path: Path) -> bool:
    """Whether a change to a file or a folder may matter. It reads nothing."""
    parts = Path(os.path.normpath(pattern)).parts
    fixed = takewhile(lambda part: glob.escape(part) == part, parts)
    base = Path(os.path.normpath(Path(os.path.abspath(grammar)).parent.joinpath(*fixed)))
    is_named = not path.suffix or any(fnmatch(path.name, part) for part in parts)
    return base.is_relative_to(path) or (path.is_relative_to(base) and is_named)
