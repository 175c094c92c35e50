"""Reading files as people save them, and writing them back the same way."""

import codecs
import os
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO

MAX_BYTES = 10_000_000

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_GUESSED = ("windows-1252", "latin-1")
# What other encodings look like in these: runs of accented letters and odd signs.
_GARBLED = re.compile(
    r"[\xc0-\xff]{4}|[ÂÃÎÏâ][^\0-\x7f\xc0-\xff]|[¡-ª¬-º¼-¿][^\0-\x7f\xa0”’]|[\x80-\x9f]|[ƒ„†‡ˆ‰][^\0-\x7f]"
)


class FileError(Exception):
    """A file cannot be read or written. The message names the file and the cause."""


@dataclass(frozen=True)
class TextFile:
    """Decoded text, with its line ends as saved, and what is needed to encode it again."""

    text: str
    encoding: str = "utf-8"
    mark: bytes = b""

    def garbled_at(self, start: int, end: int) -> int | None:
        """Where the text between two offsets shows that the encoding was guessed wrong."""
        found = _GARBLED.search(self.text, start, end) if self.encoding in _GUESSED else None
        return found.start() if found else None

    def encode(self, text: str, name: str) -> bytes:
        try:
            return self.mark + text.encode(self.encoding)
        except UnicodeEncodeError as error:
            raise FileError(
                f"{name}: its encoding, {self.encoding}, has no {text[error.start]!r}; "
                "save the file as UTF-8 first"
            ) from None


def decode(data: bytes, name: str, *, is_grammar: bool = True) -> TextFile:
    """In the input of a parser, a NUL is a character like any other."""
    if len(data) > MAX_BYTES:
        raise FileError(f"{name}: larger than the limit of {MAX_BYTES // 1_000_000} MB")
    mark, declared = next((pair for pair in _MARKS if data.startswith(pair[0])), (b"", None))
    encodings = [declared] if declared else _likely_encodings(data, is_grammar)
    for encoding in encodings:
        try:
            text = data[len(mark) :].decode(encoding)
        except UnicodeDecodeError:
            continue
        if is_grammar and _is_binary(text):
            raise FileError(f"{name}: this is a binary file, not a grammar")
        return TextFile(text, encoding, mark)
    raise FileError(f"{name}: not valid {' or '.join(encodings)} text; save it as UTF-8")


def _likely_encodings(data: bytes, is_grammar: bool) -> list[str]:
    # UTF-16 without a mark shows by the zero half of each ASCII character.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    least = len(data) // 4 if is_grammar else max(3, len(data) * 2 // 5)
    can_be = is_grammar or len(data) % 2 == 0
    if can_be and max(even, odd) > least and min(even, odd) <= len(data) // 20:
        return ["utf-16-le" if odd > even else "utf-16-be"]
    # Latin-1 takes any bytes, so comments in some other code page are at least kept as they are.
    return ["utf-8", *_GUESSED]


def _is_binary(text: str) -> bool:
    sample = text[:4096]
    controls = sum(char < " " and not char.isspace() for char in sample)
    return "\0" in text or controls > 2 + len(sample) // 50


def cause_of(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def is_same_file(path: str, other: str | Path) -> bool:
    return os.path.exists(other) and os.path.samefile(path, other)


def read_file(path: Path, *, is_grammar: bool = True) -> TextFile:
    try:
        with path.open("rb") as stream:
            return decode(stream.read(MAX_BYTES + 1), str(path), is_grammar=is_grammar)
    except OSError as error:
        raise FileError(f"{path}: {cause_of(error)}") from None


def write_file(path: Path, data: bytes) -> None:
    """Create or change a file. If that fails, all is left as it was."""
    try:
        target = Path(os.path.realpath(path))
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # A device or a pipe has nothing to lose.
        elif target.is_symlink():
            raise FileError(f"{path}: cannot write: its links go in a circle")
        elif not target.exists():
            create_file(target, data)
        elif os.access(target, os.W_OK):
            _change_in_place(target, data)
        else:
            raise FileError(f"{path}: the file is read-only")
    except OSError as error:
        raise FileError(f"{path}: cannot write: {cause_of(error)}") from None


def write_regular_file(path: Path, data: bytes) -> None:
    """As `write_file`, but never through a link, nor to a device or a pipe."""
    if os.path.islink(path):
        raise FileError(f"{path}: it is a link, so it is not replaced")
    if os.path.exists(path) and not os.path.isfile(path):
        raise FileError(f"{path}: it is not a regular file, so it is not replaced")
    write_file(path, data)


def make_folder(path: str) -> None:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"{path}: cannot make the folder: {error.strerror}") from None


def _change_in_place(path: Path, data: bytes) -> None:
    """To rename a new file over it would lose its hard links, its owner and its attributes."""
    old = path.read_bytes()
    # The name is cut so that the backup's is not too long.
    backup = path.with_name(f".{path.name[:40]}.{os.urandom(4).hex()}.bak")
    create_file(backup, old, mode=0o600)
    try:
        _fill(path.open("r+b"), data)
    except BaseException:
        _restore(path, old, backup)
        raise
    backup.unlink()


def _restore(path: Path, old: bytes, backup: Path) -> None:
    try:
        _fill(path.open("r+b"), old)
    except OSError as error:
        message = f"{path}: cannot write: {cause_of(error)}; its old text is kept in {backup}"
        raise FileError(message) from None
    backup.unlink()


def create_file(path: Path, data: bytes, mode: int = 0o666) -> None:
    """Never replaces a file, nor leaves half of one. Raises `OSError`."""
    stream = open(path, "xb", opener=partial(os.open, mode=mode))  # noqa: SIM115
    try:
        _fill(stream, data)
    except BaseException:
        path.unlink()
        raise


def _fill(stream: BinaryIO, data: bytes) -> None:
    """Cuts the file last, so that a full disk cannot take the space that the old text needs."""
    with stream:
        stream.write(data)
        stream.truncate()
        os.fsync(stream.fileno())
