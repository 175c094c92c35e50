"""Coco/R, from Debian's `coco-cpp`."""

import shutil
import subprocess


def is_installed():
    return bool(shutil.which("cococpp"))


def errors(path):
    command = ["cococpp", path.name, "-frames", "/usr/share/coco-cpp", "-o", "."]
    result = subprocess.run(command, cwd=path.parent, capture_output=True, encoding="latin-1")
    return result.stdout if result.returncode else ""
