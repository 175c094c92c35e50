"""Finds the files that import a grammar, and the names that they share with it.

It searches the project, so it is for an edit that the user has asked for, and not for each key.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path

from grammar_ls.project.files import Files, real_path
from grammar_ls.project.folders import files_below
from grammar_ls.project.root import PROJECT_FILE, marked_root, why_not_read
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.declarations import Import
from grammar_ls.syntax.nodes import names_used
from grammar_ls.syntax.tree import TooLarge, Tree, parse
from grammar_ls.text.files import FileError, read_file
from grammar_ls.text.places import FileId

MAX_FILES = 100_000  # Of any kind.
MAX_CHARACTERS = 50_000_000  # In the grammars among them.


def can_be_imported(files: Files, file: FileId, tree: Tree) -> bool:
    format = tree.notation.format
    return format.tool.has_imports and Path(files.name_of(file)).suffix in format.suffixes


class Importers:
    """Among the grammars of one format. Each is parsed only if it may have to do with `file`."""

    def __init__(
        self,
        files: Files,
        file: FileId,
        tree: Tree,
        folders: Iterable[Path],
        checkpoint: Callable[[], None],
    ) -> None:
        """`folders` are those that the editor has open."""
        self._edited = real_path(files.path_of(file))
        self._format, self._checkpoint = tree.notation.format, checkpoint
        folder = self._edited.parent
        around = (each for each in map(real_path, folders) if folder.is_relative_to(each))
        self._stated_root = marked_root(folder) or min(around, default=None)
        self.root = self._stated_root or (folder.parent if folder.name == "imports" else folder)
        # Where nothing marks the project's edge, `%import .sub.lib.a` may come from further up.
        above = () if marked_root(folder) else folder.parents[:2]
        self._texts = dict(self._saved_texts(above))
        for path, lines in files.buffers().items():
            if path.suffix == self._edited.suffix:
                self._texts[path] = lines.text
        self._texts[self._edited] = tree.text
        self._trees = {self._edited: tree}
        self._users: dict[bool, dict[str, Path]] = {}

    def file_naming(self, name: str, is_token: bool) -> str | None:
        """Another file in which the name stands for the edited file's rule, or would."""
        if is_token not in self._users:
            self._users[is_token] = dict(self._shared_names(is_token))
        if (path := self._users[is_token].get(name)) is None:
            return None
        return (path.relative_to(self.root) if path.is_relative_to(self.root) else path).as_posix()

    def lacks_parser(self) -> bool:
        """Whether it has only tokens, and too little was searched to say that none uses them."""
        if self._stated_root:
            return False
        trees = map(self._tree, self._importers(is_token=True))
        return all(rule.token for tree in trees for _, rule in tree.own_definitions())

    def _shared_names(self, is_token: bool) -> Iterator[tuple[str, Path]]:
        importers = self._importers(is_token)
        # ANTLR merges whole files, so all that an importer imports shares one set of names.
        merged = list(importers)
        for path in merged:
            for wanted, target in self._imports(path, is_token):
                if target == self._edited:
                    yield from ((name, path) for name, _ in wanted.names)
                if not wanted.names and target not in merged:
                    merged.append(target)
        # Lark takes only what is asked for, and puts the module's name before all else.
        is_by_name = any(w.names for path in importers for w, _ in self._imports(path, is_token))
        prefix = f"{self._edited.stem}__"
        for path in merged[1:]:
            for name in _names_in(self._tree(path)):
                if not is_by_name:
                    yield name, path
                elif prefix in name:
                    yield "_" * name.startswith("_") + name.rpartition(prefix)[2], path

    def _importers(self, is_token: bool) -> list[Path]:
        """The edited file, and then those that import it, directly or not."""
        found = [self._edited]
        for imported in found:
            for path, text in self._texts.items():
                may_import = path not in found and imported.stem in text
                if may_import and any(t == imported for _, t in self._imports(path, is_token)):
                    found.append(path)
        return found

    def _imports(self, path: Path, is_token: bool) -> Iterator[tuple[Import, Path]]:
        """Those that could bring in a token, or else another rule."""
        for wanted in (each for block in self._tree(path).blocks for each in block.declarations):
            if not isinstance(wanted, Import) or wanted.library:
                continue
            if is_token or not wanted.tokens_only:
                for places in filter(None, (wanted.paths, wanted.generated_from)):
                    yield from ((wanted, target) for target in self._files_at(places, path))

    def _files_at(self, places: Sequence[str], importer: Path) -> list[Path]:
        paths = [real_path(importer.parent / place) for place in places]
        found = [path for path in paths if path in self._texts][:1]
        if found or not importer.is_relative_to(self.root):
            return found
        # The tool may be given other folders to look in, so any of the name may do.
        inside = (each for each in self._texts if each.is_relative_to(self.root))
        return [each for each in inside if each.name == paths[0].name]

    def _tree(self, path: Path) -> Tree:
        if path not in self._trees:
            self._checkpoint()
            try:
                self._trees[path] = parse(self._texts[path], {"format": self._format})
            except TooLarge:
                raise self._too_large() from None
        return self._trees[path]

    def _saved_texts(self, above: Iterable[Path]) -> Iterator[tuple[Path, str]]:
        """All below the root, and those directly in the folders `above`. No link leads out."""
        size, suffix = 0, self._edited.suffix
        outside = (each.glob(f"*{suffix}") for each in above if not each.is_relative_to(self.root))
        for count, path in enumerate(chain(files_below(self.root, lambda *_: None), *outside), 1):
            self._checkpoint()
            if path.suffix == suffix and not why_not_read(path, min(self.root, path.parent)):
                with suppress(FileError):
                    text = read_file(path).text
                    size += len(text)
                    yield real_path(path), text
            if count > MAX_FILES or size > MAX_CHARACTERS:
                raise self._too_large()

    def _too_large(self) -> Refusal:
        return Refusal(
            f"`{self.root.name}` is too large to search for files that import this one. "
            f"To narrow the search, put a `{PROJECT_FILE}` in the folder of your grammars."
        )


def _names_in(tree: Tree) -> Iterator[str]:
    in_code = tree.hooks.references_in_code
    for block in tree.blocks:
        yield from (name.name for name in block.mentions)
        yield from (name.name for rule in block.rules for name in (rule.head, *names_used(rule)))
        yield from (reference.name for reference in (in_code(block) if in_code else ()))
