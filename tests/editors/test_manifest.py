"""What the editors' plugins declare agrees with the server."""

import json
import re

from grammar_ls import __version__
from grammar_ls.ide.config.settings import CHOICES, Config, Settings, read_setting
from grammar_ls.project.folders import GRAMMAR_SUFFIXES
from tests.support import ROOT

MANIFEST = json.loads((ROOT / "editors/vscode/package.json").read_text(encoding="utf-8"))
SETTINGS = {
    name.removeprefix("grammar-ls."): schema
    for section in MANIFEST["contributes"]["configuration"]
    for name, schema in section["properties"].items()
    if name not in ("grammar-ls.path", "grammar-ls.disabledFormats", "grammar-ls.trace.server")
}


def test_version_and_file_types():
    assert MANIFEST["version"] == __version__
    languages = MANIFEST["contributes"]["languages"]
    suffixes = {suffix for one in languages for suffix in one.get("extensions", ())}
    assert suffixes == set(GRAMMAR_SUFFIXES)


def test_it_offers_every_setting_with_every_value():
    offered = {}
    for name, schema in SETTINGS.items():
        assert schema["markdownDescription"]
        values = schema.get("items", schema).get("enum") or [schema["default"] or None]
        samples = {"start": ["S"], "notation.operator": ["="], "notation.empty": ["nil"]}
        samples |= {"tokens": ["name"], "skip": ["space"]}
        for value in samples.get(name, values if schema["type"] != "boolean" else [True, False]):
            for key, read in read_setting(name, value).items():
                offered.setdefault(key, set()).add(read)
    assert offered.keys() == CHOICES.keys() - {"include", "prefer"}  # Those belong to a project.
    for key, values in offered.items():
        assert {read_setting(key, choice)[key] for choice in CHOICES[key]} <= values, key


def test_its_defaults_override_nothing():
    layer = {}
    for name, schema in SETTINGS.items():
        layer |= read_setting(name, schema["default"])
    assert Settings.of(Config(editor=layer), {}) == Settings.of(Config(), {})


def test_every_format_has_a_language_with_safe_typing():
    formats = json.loads((ROOT / "editors/vscode/language/formats.json").read_text("utf-8"))
    contributed = MANIFEST["contributes"]
    languages = {one["id"] for one in contributed["languages"] if "configuration" in one}
    assert languages >= {f"grammar-ls-{name}" for name in formats}
    assert languages == {one["language"] for one in contributed["grammars"] if "language" in one}
    [with_safe_enter] = (
        key
        for key, defaults in contributed["configurationDefaults"].items()
        if defaults.get("editor.acceptSuggestionOnEnter") == "off"
    )
    assert languages == set(re.findall(r"[\w-]+", with_safe_enter))
