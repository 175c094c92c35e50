"""Sends every request and command to a real server, and follows up on what each answers."""

from contextlib import contextmanager

from grammar_ls.text.edits import Span
from grammar_ls.text.lines import Lines
from tests.server.session import running
from tests.support import COMMAND

INTERNAL_ERROR, INVALID_PARAMS = -32603, -32602
CAPABILITIES = {
    "textDocument": {
        "hover": {"contentFormat": ["markdown"]},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "codeAction": {
            "codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}},
            "disabledSupport": True,
            "resolveSupport": {"properties": ["edit"]},
        },
    },
    "workspace": {"applyEdit": True},
}
AT_CURSOR = ("hover", "completion", "definition", "documentHighlight")
NEW_NAMES = ("fresh", "Fresh", "a.b", "two words", "<x>", "'", "ε")
SETTINGS = {"k": "2", "method": "lalr", "lexer": "symbols", "prefer": "first", "start": ""}


@contextmanager
def prober():
    with running([*COMMAND, "--stdio"], seconds=3600) as session:
        options = {"inlay-hints": True}
        result = session.request(
            "initialize", {"capabilities": CAPABILITIES, "initializationOptions": options}
        )
        yield Prober(session, result["capabilities"])


class Prober:
    def __init__(self, session, capabilities):
        self.session, self.capabilities = session, capabilities
        self.sent = set()  # The methods and commands.
        self._faults, self._logged = [], 0

    def faults(self):
        """Since the last call: each request that crashed, and all that the server has logged."""
        log = self.session.log()
        found = [*self._faults, *filter(None, [log[self._logged :]])]
        self._faults, self._logged = [], len(log)
        return found

    @contextmanager
    def opened(self, uri, text):
        self._uri, self._version, self._lines = uri, 0, Lines.of(text)
        document = {"uri": uri, "languageId": "", "version": 0, "text": text}
        self.session.notify("textDocument/didOpen", {"textDocument": document})
        yield
        self.session.notify("textDocument/didClose", {"textDocument": {"uri": uri}})

    def change(self, text):
        self._version, self._lines = self._version + 1, Lines.of(text)
        document = {"uri": self._uri, "version": self._version}
        change = {"textDocument": document, "contentChanges": [{"text": text}]}
        self.session.notify("textDocument/didChange", change)

    def ask_at(self, offset, rng):
        """All that takes a position or a range."""
        position = self._position(offset)
        for method in AT_CURSOR:
            self._about(method, position=position)
        self._about("references", position=position, context={"includeDeclaration": True})
        self._about("selectionRange", positions=[position])
        if self._about("prepareRename", position=position):
            self._about("rename", position=position, newName=rng.choice(NEW_NAMES))
        for item in self._about("prepareCallHierarchy", position=position) or ():
            self._request("callHierarchy/incomingCalls", {"item": item})
            self._request("callHierarchy/outgoingCalls", {"item": item})
        self._command("view", part="rule", position=[*position.values()])

        self._code_actions(Span(offset, offset))
        selection = Span(offset, min(offset + rng.randint(1, 20), len(self._lines.text)))
        self._code_actions(selection)
        for method in ("rangeFormatting", "semanticTokens/range", "inlayHint"):
            self._formatted(method, range=self._range(selection))

    def ask_about_file(self):
        """What an editor asks after each edit."""
        for method in ("documentSymbol", "foldingRange", "formatting"):
            self._formatted(method)
        tokens = self._about("semanticTokens/full") or {}
        self._about("semanticTokens/full/delta", previousResultId=tokens.get("resultId", ""))
        self._request("workspace/symbol", {"query": "e"})
        self._command("status")

    def run_commands(self, rng):
        """These search, and so take longer. No edit that they send is applied."""
        for part in ("outline", "ranking", "reading"):
            self._command("view", part=part)
        heads = self._about("documentSymbol") or []
        rules = [head["name"] for head in rng.sample(heads, min(len(heads), 3))]
        for part in ("conflicts", "diagrams", "sets", "table"):
            self._command("view", part=part, rules=rules)
        self._command("diagrams", rules=rules)
        sentences = self._command("sentences", count=3, seed=0) or {"text": ""}
        inputs = [sentences["text"].partition("\n")[0], "? a"]
        for text in inputs:
            self._command("parse", input=text)
            self._command("view", part="trace", input=text)
        for rule in rules[:1]:
            self._command("why", rule=rule, token=None)
            self._command("view", part="why", rule=rule, set="FOLLOW", token="$")
        self._command("addExample", input="a", accept=False)
        key = rng.choice([*SETTINGS])
        self._command("set", key=key, value=SETTINGS[key])
        self._command("analyze", format=rng.choice(["text", "json", "markdown", "csv"]))
        self._command("generate")
        self._command("report", inputs=inputs)
        self._fix_conflicts(rng)
        for action in self._actions_in(Span(0, 0), only=["source"]):
            if "data" in action:
                self._request("codeAction/resolve", action)
        self._command("makeLL1")

    def _fix_conflicts(self, rng):
        conflicts = (self._command("conflicts") or {}).get("conflicts", [])
        for chosen in rng.sample(conflicts, min(len(conflicts), 2)):
            for conflict in self._listed_at(chosen["at"][:2])[:2]:
                for fix in conflict["fixes"]:
                    where = {"rule": conflict["rule"], "at": conflict["at"]}
                    if preview := self._command("preview", fix=fix["id"], **where):
                        self._command("refactor", **preview["action"])
        self._command("preview", fix="make-ll1")

    def _listed_at(self, position):
        return (self._command("conflicts", position=position) or {}).get("conflicts", [])

    def _code_actions(self, span):
        for action in self._actions_in(span):
            # Make LL(1) is the same wherever it is offered, and has no `id`.
            if "id" in action.get("data", {}):
                self._request("codeAction/resolve", action)

    def _actions_in(self, span, **context):
        context = {"diagnostics": [], **context}
        return self._about("codeAction", range=self._range(span), context=context) or ()

    def _position(self, offset):
        line, character = self._lines.position(offset, "utf-16")
        return {"line": line, "character": character}

    def _range(self, span):
        return {"start": self._position(span.start), "end": self._position(span.end)}

    def _formatted(self, method, **params):
        return self._about(method, options={"tabSize": 4, "insertSpaces": True}, **params)

    def _about(self, method, **params):
        document = {"textDocument": {"uri": self._uri}}
        return self._request(f"textDocument/{method}", document | params)

    def _command(self, name, **argument):
        self.sent.add(command := f"grammar-ls.{name}")
        params = {"command": command, "arguments": [{"uri": self._uri, **argument}]}
        return self._request("workspace/executeCommand", params)

    def _request(self, method, params):
        """The result, or None after an error."""
        self.sent.add(method)
        self.session.send({"id": 1, "method": method, "params": params})
        for message in self.session.messages:
            if message.get("method") == "workspace/applyEdit":
                self.session.send({"id": message["id"], "result": {"applied": True}})
            elif "method" not in message:
                # Bad parameters would mean that the handler has not been tried at all.
                if message.get("error", {}).get("code") in (INTERNAL_ERROR, INVALID_PARAMS):
                    text = self._lines.text[:2000]
                    self._faults.append((method, params, message["error"]["message"], text))
                return message.get("result")
        raise AssertionError(f"The server ended at {method} {params}: {self.session.log()}")
