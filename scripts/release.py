"""Builds the wheel, the source archive and the .vsix, and tests each away from the checkout.

Usage: python scripts/release.py [FOLDER]. It needs the package `build`, and Node 20.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import venv
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

CHECKOUT = Path(__file__).resolve().parents[1]
EXTENSION = CHECKOUT / "editors/vscode"
COMPILED = (".so", ".pyd", ".dll", ".dylib", ".pyc")
SECONDS_TO_ANSWER = 300

Message = dict[str, Any]


def run(*command: str | Path, cwd: Path) -> None:
    subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.DEVNULL)


def build(folder: Path) -> tuple[Path, Path, Path]:
    # `build` makes the wheel from the archive, so a file that the archive lacks is missed in both.
    run(sys.executable, "-m", "build", "--outdir", folder, cwd=CHECKOUT)
    [wheel], [archive] = folder.glob("*.whl"), folder.glob("*.tar.gz")
    npm = shutil.which("npm") or sys.exit("The extension cannot be built without Node and npm.")
    installed, lock = EXTENSION / "node_modules/.package-lock.json", EXTENSION / "package-lock.json"
    if not installed.exists() or installed.stat().st_mtime < lock.stat().st_mtime:
        run(npm, "ci", "--no-audit", "--no-fund", cwd=EXTENSION)
    run(npm, "run", "package", cwd=EXTENSION)
    return wheel, archive, Path(shutil.copy(EXTENSION / "grammar-ls.vsix", folder))


def check_packages(packages: list[Path], scratch: Path) -> None:
    """One after the other in one venv, so that the dependencies are fetched once."""
    venv.create(scratch / "venv", with_pip=True)
    programs = scratch / "venv" / ("Scripts" if os.name == "nt" else "bin")
    shutil.copy(CHECKOUT / "examples/json.ebnf", scratch)
    for package in packages:
        run(programs / "pip", "install", "--quiet", package, cwd=scratch)
        run(programs / "grammar-ls", "check", "json.ebnf", cwd=scratch)
        check_server([programs / "grammar-ls", "--stdio"], scratch)
        run(programs / "pip", "uninstall", "--quiet", "--yes", "grammar-ls", cwd=scratch)


def check_extension(vsix: Path, scratch: Path) -> None:
    with ZipFile(vsix) as archive:
        if compiled := [name for name in archive.namelist() if name.endswith(COMPILED)]:
            sys.exit(f"{vsix.name} would not run everywhere: it holds {compiled[0]}.")
        archive.extractall(scratch)
    check_server([sys.executable, "-I", "-S", scratch / "extension/dist/server"], scratch)


def check_server(command: list[str | Path], scratch: Path) -> None:
    """Asks for what needs each dependency, and each file of the package that is not Python."""
    uri = (scratch / "typo.bnf").as_uri()
    document = {"uri": uri, "languageId": "bnf", "version": 1}
    document["text"] = '<list> ::= <item> "," <itme>\n<item> ::= "x"\n'
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=scratch, stdin=pipe, stdout=pipe) as server:
        assert server.stdin and server.stdout
        watchdog = threading.Timer(SECONDS_TO_ANSWER, server.kill)
        watchdog.daemon = True
        watchdog.start()
        start = {"processId": os.getpid(), "capabilities": {}}
        send(server.stdin, id=0, method="initialize", params=start)
        expect(server.stdout, "id", 0, "hoverProvider")
        send(server.stdin, method="initialized", params={})
        send(server.stdin, method="textDocument/didOpen", params={"textDocument": document})
        expect(server.stdout, "method", "textDocument/publishDiagnostics", "Did you mean")
        for name, text in ("report", "</html>"), ("generate", "def parse"):
            request = {"command": f"grammar-ls.{name}", "arguments": [{"uri": uri}]}
            send(server.stdin, id=name, method="workspace/executeCommand", params=request)
            expect(server.stdout, "id", name, text)
        server.stdin.close()  # As when the editor dies.
        if server.wait() not in (0, 1):
            sys.exit("The server did not end with its input.")
        watchdog.cancel()


def send(stream: IO[bytes], **message: object) -> None:
    body = json.dumps({"jsonrpc": "2.0", **message}).encode()
    stream.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
    stream.flush()


def receive(stream: IO[bytes]) -> Message:
    headers = dict(line.split(b":", 1) for line in iter(lambda: stream.readline().strip(), b""))
    if not headers:
        sys.exit("The server ended without an answer.")
    return dict(json.loads(stream.read(int(headers[b"Content-Length"]))))


def expect(stream: IO[bytes], key: str, value: object, text: str) -> None:
    """The next message with this value must hold the text."""
    while (message := receive(stream)).get(key) != value:
        pass
    if text not in str(message):
        sys.exit(f"The server's answer lacks `{text}`: {str(message)[:500]}")


def release(folder: Path) -> None:
    os.environ.pop("PYTHONPATH", None)  # It could lead back to the checkout.
    os.environ["PYTHON"] = sys.executable  # For the extension's build.
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        wheel, archive, vsix = build(scratch / "built")
        check_packages([wheel, archive], scratch)
        check_extension(vsix, scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for product in wheel, archive, vsix:
            print(shutil.copy(product, folder))


if __name__ == "__main__":
    if len(sys.argv) > 2 or any(word.startswith("-") for word in sys.argv[1:]):
        sys.exit(__doc__)
    release(Path(sys.argv[1]) if sys.argv[1:] else CHECKOUT / "dist")
