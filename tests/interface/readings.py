"""How other people's grammars are read, pinned as one digest for each file.

    python -m tests.interface.readings            # show what changed
    python -m tests.interface.readings --accept   # and pin the new readings

GRAMMAR_LS_CORPUS and GRAMMAR_LS_SAMPLES name the folders. Their files are not ours to copy, so the
old productions are not stored: they come from running the code of a git revision.
"""

import argparse
import difflib
import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

from tests.interface.command import ROOT, SOURCE, command_at, command_of

DIGESTS = ROOT / "tests/data/readings.tsv"
FLAGS = ("--format", "json", "--show", "productions,automaton", "--set", "lexer=symbols")
# For each collection, the variable that names a folder, and the place of its files in that folder.
COLLECTIONS = {"corpus": ("GRAMMAR_LS_CORPUS", "."), "informal": ("GRAMMAR_LS_SAMPLES", "informal")}


def files_of(collection):
    """Paths by their names in the table. Empty if the collection's variable is not set."""
    variable, place = COLLECTIONS[collection]
    if not os.environ.get(variable):
        return {}
    paths = sorted(Path(os.environ[variable], place).iterdir())
    return {f"{collection}/{path.name}": path for path in paths if path.suffix != ".tsv"}


def pinned():
    return dict(line.split("\t") for line in DIGESTS.read_text(encoding="utf-8").splitlines())


def reading(run, path, *flags):
    """What the product takes a file to say, as lines that can be compared."""
    result = run("analyze", path, *FLAGS, *flags)
    if result.status:
        return [f"status {result.status}"]
    data = result.json()
    lines = [f"start {name}" for name in data["starts"]]
    lines += (f"broken {name}" for name in data["reading"]["broken_rules"])
    lines += (f"production {production['text']}" for production in data["productions"])
    # That text is as written. The automaton's moves show how it was split into symbols.
    moves = [move for move in data["automaton"] if move["pop"] not in ([], [None])]
    lines += (f"symbols {_json(m['pop'])} → {_json(m['push'])}" for m in moves if not m["read"])
    lines += sorted(f"terminal {_json(m['read'])}" for m in moves if m["read"])
    # A terminal may have the name of a rule. Only the sets show which of the two is meant.
    lines += (
        f"first {name} {_json(sets['first'])}{' ε' * sets['nullable']}"
        for name, sets in data["nonterminals"].items()
    )
    return lines


def _json(value):
    return json.dumps(value, ensure_ascii=False)


def digest(lines):
    return hashlib.sha256(_json(lines).encode()).hexdigest()[:16]


def differences(old, new):
    """The changed lines. One new production changes many sets, so those show only on their own."""
    lines = list(difflib.unified_diff(old, new, n=0))[2:]
    changed = [line for line in lines if not line.startswith("@@")]
    return [line for line in changed if not line[1:].startswith("first ")] or changed


def last_accepted():
    """The commit that last changed the digests, whose code therefore gives them."""
    command = ["git", "log", "-1", "--format=%h", "--", DIGESTS]
    return subprocess.check_output(command, cwd=ROOT, text=True).strip() or "HEAD"


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--accept", action="store_true", help="pin the new readings")
    parser.add_argument(
        "--against", metavar="REVISION", help="the old code; by default, that of the last --accept"
    )
    options = parser.parse_args()
    files = {name: path for c in COLLECTIONS for name, path in files_of(c).items()}
    if not files:
        parser.error("set GRAMMAR_LS_CORPUS, GRAMMAR_LS_SAMPLES or both")

    before, revision = pinned(), options.against or last_accepted()
    present = {name.split("/")[0] for name in files}
    after = {name: value for name, value in before.items() if name.split("/")[0] not in present}
    with command_of(SOURCE) as run, command_at(revision) as run_old:
        for name, path in files.items():
            lines = reading(run, path)
            after[name] = digest(lines)
            if name not in before:
                print(f"{name}: new")
            elif after[name] != before[name]:
                old = reading(run_old, path)
                doubt = f" ({revision} does not give the pinned reading either)"
                print(f"{name}: changed{doubt * (digest(old) != before[name])}")
                print(*(f"  {line}" for line in differences(old, lines)), sep="\n")
    for name in sorted(before.keys() - after.keys()):
        print(f"{name}: gone")

    changed = {name for name, _ in before.items() ^ after.items()}
    print(f"{len(changed)} of {len(files)} readings changed.")
    if options.accept:
        rows = (f"{name}\t{value}\n" for name, value in sorted(after.items()))
        DIGESTS.write_text("".join(rows), encoding="utf-8")
    return 1 if changed and not options.accept else 0


if __name__ == "__main__":
    sys.exit(main())
