"""Writes the server and its dependencies, in pure Python, to the folder that is named."""

import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterable
from importlib.metadata import distributions
from pathlib import Path, PurePosixPath
from zipfile import ZipFile

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parents[2]
REQUIREMENTS = HERE / "requirements.txt"
CACHE = HERE.parent / "node_modules/.cache/wheels"

LEFT_OUT = {
    "exceptiongroup": "cattrs needs it only before Python 3.11",
    "psutil": "compiled, and the server does without it",
    "regex": "compiled, and the server does without it",
    "rich": "only the command line's progress bar needs it",
}
# Always the same wheels, whatever builds the bundle. Their compiled parts are dropped, and then
# MarkupSafe and RapidFuzz turn to their own Python versions of them.
WHEELS = ["--python-version=3.11", "--implementation=cp", "--platform=manylinux_2_28_x86_64"]


def downloaded_wheels() -> list[Path]:
    folder = CACHE / hashlib.sha256(REQUIREMENTS.read_bytes()).hexdigest()[:16]
    if not folder.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
            partial = Path(scratch, "wheels")
            pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", *WHEELS]
            options = ["--only-binary=:all:", f"--requirement={REQUIREMENTS}", f"--dest={partial}"]
            subprocess.run([*pip, *options], check=True)
            partial.rename(folder)
    return sorted(folder.glob("*.whl"))


def is_wanted(member: str) -> bool:
    """Python source, and the metadata with the licences."""
    path = PurePosixPath(member)
    if path.parts[0].endswith(".dist-info"):
        return path.name not in ("RECORD", "WHEEL")  # They tell of the files that are dropped.
    return path.suffix == ".py"


def names(requirements: Iterable[str]) -> set[str]:
    """Markers are passed over, since the bundle must serve every system."""
    needed = (line for line in requirements if not re.search(r"\bextra\s*==", line))
    return {re.split(r"[^\w.-]", line)[0].lower().replace("_", "-") for line in needed}


def check_complete(target: Path) -> None:
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    packages = list(distributions(path=[str(target)]))
    needed = names(project["dependencies"]).union(*(names(p.requires or ()) for p in packages))
    if missing := needed - names(package.name for package in packages) - LEFT_OUT.keys():
        sys.exit(f"{REQUIREMENTS} lacks {', '.join(sorted(missing))}.")
    for metadata in target.glob("*.dist-info"):
        if not any(metadata.rglob("LICEN[CS]E*")):
            sys.exit(f"{metadata.name} has no licence to go with it.")


def build(target: Path) -> None:
    for wheel in downloaded_wheels():
        with ZipFile(wheel) as archive:
            archive.extractall(target, [name for name in archive.namelist() if is_wanted(name)])
    check_complete(target)
    caches = shutil.ignore_patterns("__pycache__")
    shutil.copytree(CHECKOUT / "grammar_ls", target / "grammar_ls", ignore=caches)
    shutil.copy(HERE / "launcher.py", target / "__main__.py")


if __name__ == "__main__":
    build(Path(sys.argv[1]))
