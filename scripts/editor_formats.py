"""What both plugins know of each format, made from its `Format`."""

import json
import re
from typing import Any

from grammar_ls.syntax.format import Format, Language
from grammar_ls.syntax.formats import FORMATS
from grammar_ls.syntax.markdown import PLAIN_TAGS

Json = dict[str, Any]

_PREFIX = "grammar-ls-"  # Of our language for a format, so that it is no other extension's.


def _languages() -> list[tuple[Format, Language]]:
    return [(format, format.language) for format in FORMATS.values() if format.language]


def _suffixes(format: Format) -> list[str]:
    return [suffix.removeprefix(".") for suffix in format.suffixes]


def fences() -> Json:
    tags = [tag for format in FORMATS.values() for tag in format.fence_tags]
    return {"grammar": tags, "plain": PLAIN_TAGS}


def vscode_formats() -> Json:
    formats = {}
    for format, language in _languages():
        comments: Json = {"lineComment": language.line_comments[0]}
        if language.block_comment:
            comments["blockComment"] = language.block_comment
        formats[format.family] = {
            "suffixes": _suffixes(format),
            "otherLanguages": language.ids,
            "comments": comments,
            "literals": language.literals,
        }
    return formats


def neovim_module() -> str:
    filetypes: Json = {}
    for format, language in _languages():
        comments = [f":{opener}" for opener in language.line_comments]
        if language.block_comment:
            opener, closer = language.block_comment
            comments = [f"s1:{opener}", f"mb:{opener[-1]}", f"ex:{closer}", *comments]
        style = {"commentstring": f"{language.line_comments[0]} %s", "comments": ",".join(comments)}
        for filetype in language.filetypes:
            filetypes[filetype] = {"name": format.family, "comment_style": style}
        filetypes[language.filetypes[0]]["suffixes"] = _suffixes(format)
    data = json.dumps({"filetypes": filetypes, "fences": fences()}, indent=2)
    return f"-- Written by scripts/generate.py.\nreturn vim.json.decode([==[\n{data}\n]==])\n"


def with_fence_tags(markdown_grammar: str) -> str:
    """The TextMate grammar colours every fence as BNF, but for ABNF's, which has its own rule."""
    tags = "|".join(tag for tag in fences()["grammar"] if tag != "abnf")
    return re.sub(r"\(bnf\|[\w|]+\)", f"({tags})", markdown_grammar)


def add_to_manifest(manifest: Json) -> None:
    """Replaces the entries of `package.json` that are about these formats."""
    contributed, names = manifest["contributes"], [format.family for format, _ in _languages()]
    ids = [name for _, language in _languages() for name in language.ids]
    suffixes = ",".join(suffix for format, _ in _languages() for suffix in _suffixes(format))
    manifest["activationEvents"] = [
        *(f"onLanguage:{name}" for name in ("plaintext", "markdown", *ids)),
        f"workspaceContains:**/*.{{{suffixes}}}",
        "onWebviewPanel:grammarLs.panel",
    ]
    for kind, path in ("languages", "configuration"), ("grammars", "path"):
        own = (each for each in contributed[kind] if not each.get(path, "").startswith("./dist/"))
        contributed[kind] = list(own)
    for format, language in _languages():
        name, stem = _PREFIX + format.family, f"./dist/language/{format.family}"
        contributed["languages"].append(
            {"id": name, "aliases": [language.label], "configuration": f"{stem}-configuration.json"}
        )
        contributed["grammars"].append(
            {"language": name, "scopeName": f"source.{name}", "path": f"{stem}.tmLanguage.json"}
        )

    typed_in = "".join(f"[{e['id']}]" for e in contributed["languages"] if "configuration" in e)
    contributed["configurationDefaults"] = {
        typed_in if key.startswith("[bnf]") else key: defaults
        for key, defaults in contributed["configurationDefaults"].items()
    }
    settings = {
        k: v for part in contributed["configuration"] for k, v in part["properties"].items()
    }
    settings["grammar-ls.disabledFormats"]["items"]["enum"] = ["markdown", *names]
