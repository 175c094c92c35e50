"""The files that an `accept-file:` or `reject-file:` comment names. All are inside the project."""

import glob
import os
from contextlib import suppress
from fnmatch import fnmatch
from itertools import count, islice, takewhile
from pathlib import Path

from grammar_ls.project.files import NO_PATH, Files
from grammar_ls.project.root import is_inside, outside_of, project_root, why_not_read
from grammar_ls.refusal import Refusal
from grammar_ls.text.files import FileError, create_file, read_file
from grammar_ls.text.places import FileId

MAX_SAMPLES = 1000  # For one comment.


class Samples:
    """Of one grammar. They are read as they are saved, and named from the grammar's folder."""

    def __init__(self, files: Files, grammar: FileId) -> None:
        self._files, self._grammar = files, grammar

    @property
    def _folder(self) -> Path:
        return self._files.path_of(self._grammar).parent

    def matching(self, pattern: str) -> list[FileId]:
        """Raises `Refusal`."""
        if not pattern:
            raise Refusal("Name a file or a glob here, such as `samples/*.txt`.")
        if self._grammar == NO_PATH:
            raise Refusal(
                f"`{pattern}` cannot be found, because this grammar is not saved as a file."
            )
        return list(map(self._files.id_of, _matches(self._folder, pattern)))

    def could_match(self, pattern: str, path: Path) -> bool:
        """Whether a change to a file or a folder may matter. It reads nothing."""
        parts = Path(os.path.normpath(pattern)).parts
        fixed = takewhile(lambda part: glob.escape(part) == part, parts)
        base = Path(os.path.normpath(self._folder.joinpath(*fixed)))
        is_named = not path.suffix or any(fnmatch(path.name, part) for part in parts)
        return base.is_relative_to(path) or (path.is_relative_to(base) and is_named)

    def text_of(self, sample: FileId) -> str:
        """Raises `FileError`."""
        return read_file(self._files.path_of(sample), is_grammar=False).text

    def name_of(self, sample: FileId) -> str:
        return Path(os.path.relpath(self._files.path_of(sample), self._folder)).as_posix()

    def pattern_of(self, sample: FileId) -> str:
        return glob.escape(self.name_of(sample))

    def holds(self, sample: FileId, text: str) -> bool:
        """Whether a comment can name the file, and it has this text."""
        with suppress(Refusal, FileError, ValueError):
            if self._grammar != NO_PATH:
                (found,) = self.matching(self.pattern_of(sample))
                return self.text_of(found) == text
        return False

    def added(self) -> list[FileId]:
        """The files in the folder to which the editor adds samples. Raises `Refusal`."""
        return list(map(self._files.id_of, self._folder_for_new().glob("*.txt")))

    def unused(self, stem: str) -> FileId:
        """A file that is not yet in that folder."""
        folder = self._folder_for_new()
        paths = (folder / f"{stem}-{number}.txt" for number in count(1))
        return self._files.id_of(next(path for path in paths if not os.path.lexists(path)))

    def create(self, sample: FileId, text: str) -> None:
        """Raises `Refusal`."""
        path = self._files.path_of(sample)
        try:
            path.parent.mkdir(exist_ok=True)
            create_file(path, text.encode(errors="replace"))
        except OSError as error:
            raise Refusal(f"`{path.name}` cannot be written: {error.strerror}.") from None

    def remove(self, sample: FileId) -> None:
        self._files.path_of(sample).unlink()

    def _folder_for_new(self) -> Path:
        folder = self._folder / f"{self._files.path_of(self._grammar).stem}-tests"
        if not is_inside(folder, root := project_root(self._folder)):
            raise Refusal(f"`{folder.name}` {outside_of(root)}")
        return folder


def _matches(folder: Path, pattern: str) -> list[Path]:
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
