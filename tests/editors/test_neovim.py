"""The plugin in a real, headless Neovim, against the real server."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT

BIN = Path(sys.executable).parent
PLUGIN = ROOT / "editors/nvim"

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(os.name == "nt", reason="the stand-in servers are shell scripts"),
]


@pytest.fixture
def nvim(tmp_path):
    """Runs Lua in a fresh Neovim, whose whole configuration is the line that the docs give."""

    def run(script, *, on_path=True, init=f'vim.opt.runtimepath:append("{PLUGIN}")'):
        (tmp_path / "init.lua").write_text(init)
        harness = Path(__file__).with_name("harness.lua").read_text()
        (tmp_path / "test.lua").write_text(harness + script, encoding="utf-8")
        (tmp_path / "bin").mkdir(exist_ok=True)
        if on_path:
            stand_in(tmp_path / "bin/grammar-ls")
        homes = {f"XDG_{kind}_HOME": str(tmp_path) for kind in ("CONFIG", "DATA", "STATE", "CACHE")}
        homes |= {"HOME": str(tmp_path / "home")}
        homes |= dict.fromkeys(("UV_TOOL_BIN_DIR", "PIPX_BIN_DIR", "XDG_BIN_HOME"), "")
        editor = shutil.which("nvim", path=BIN) or shutil.which("nvim")
        result = subprocess.run(
            [editor, "--headless", "-n", "-i", "NONE", "-u", "init.lua", "-l", "test.lua"],
            cwd=tmp_path,
            env={**os.environ, **homes, "PATH": str(tmp_path / "bin")},
            input="",
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )
        assert result.returncode == 0, result.stderr
        assert "Error" not in result.stderr

    return run


def stand_in(path):
    """A server that leaves a file beside itself when it runs."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        f'#!/bin/sh\n: > "$0.ran"\nPYTHONPATH="{ROOT}" exec "{sys.executable}" -m grammar_ls "$@"\n'
    )
    path.chmod(0o755)


def test_diagnostic_hover_and_quick_fix(nvim):
    nvim("""
    open("g.bnf", "S → ε | é b | é c")
    same(vim.bo.filetype, "bnf")
    wait("diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
    local found = vim.diagnostic.get(0)[1]
    same({ found.code, text_of():sub(found.col + 1, found.end_col) }, { "common-prefix", "é" })

    vim.cmd.normal("K")
    wait_for_text("{ é, ε }")

    vim.api.nvim_win_set_cursor(0, { 1, found.col })
    vim.lsp.buf.code_action({
      apply = true,
      context = { only = { "quickfix" } },
      filter = function(action) return vim.startswith(action.title, "Left factor") end,
    })
    wait("end of the diagnostic", function() return #vim.diagnostic.get(0) == 0 end)
    same(text_of(), "S → ε | é S'\\nS' → b | c")
    wait_for_status("LL(1) · BNF with arrows")
    """)


def test_commands(nvim):
    nvim("""
    open("g.bnf", "E -> E + id | id")
    local grammar = vim.api.nvim_get_current_buf()
    wait_for_status("1 conflict · BNF with arrows")

    vim.cmd("GrammarSets")
    same(vim.bo[wait_for_text("{ +, $ }")].buftype, "nofile")
    vim.cmd("vertical GrammarTable") -- From the scratch buffer.
    wait_for_text("1,2!")
    vim.api.nvim_buf_set_lines(grammar, 0, -1, true, { "E -> E + E | id" })
    vim.cmd("GrammarGenerate")
    wait_for_note("Cannot generate a parser")
    vim.api.nvim_buf_set_lines(grammar, 0, -1, true, { "E -> E + id | id" })
    vim.cmd.normal("q")
    vim.cmd.normal("q")
    same(vim.api.nvim_list_bufs(), { grammar })

    vim.cmd("GrammarMakeLL1")
    wait_for_text("E' -> + id E'")
    wait("report", function() return #vim.api.nvim_list_wins() == 2 end)
    wait_for_status("LL(1) · BNF with arrows")

    vim.cmd("GrammarParse id + id")
    local trace = wait_for_text("Accepted")
    vim.ui.input = function(_, on_input) on_input('id | "') end
    vim.cmd("GrammarParse")
    same(wait_for_text("Rejected at token 2"), trace)

    vim.cmd("GrammarGenerate")
    same(vim.bo[wait_for_text("def parse")].filetype, "python")

    local opened
    vim.ui.open = function(path) opened = path end
    vim.cmd("GrammarReport")
    wait("report", function() return opened ~= nil end)
    assert(table.concat(vim.fn.readfile(opened)):find("<title>g.bnf: LL(1)", 1, true))
    vim.cmd("GrammarReport my report.html")
    wait_for_note("Wrote my report.html")
    vim.cmd("GrammarReport g.bnf")
    wait_for_note("g.bnf exists")
    vim.cmd("GrammarReport absent/g.html")
    wait_for_note("Cannot write the report")

    local old = vim.lsp.get_clients()[1].id
    vim.cmd("GrammarRestart")
    wait("new server", function()
      local clients = vim.lsp.get_clients({ bufnr = grammar })
      return #clients == 1 and clients[1].id ~= old
    end)
    vim.cmd("GrammarParse id")
    wait_for_text("Accepted")
    """)


def test_ranked_conflicts_and_a_previewed_fix(nvim):
    nvim("""
    open("g.bnf", "S -> T | E\\nT -> é b | é c\\nE -> E + E | id")
    local grammar = vim.api.nvim_get_current_buf()
    wait_for_status("2 conflicts · BNF with arrows")
    local function listed()
      return vim.tbl_map(function(item)
        return { item.lnum, item.text:match("^[^:]*") }
      end, vim.fn.getqflist())
    end
    vim.cmd("GrammarConflicts")
    wait("list", function() return #listed() == 2 end)
    same(listed(), { { 3, "Ambiguous" }, { 2, "One-click fix" } })
    vim.cmd.cclose()
    vim.cmd("GrammarConflicts fixable")
    wait("shorter list", function() return #listed() == 1 end)
    vim.cmd("cclose | cfirst")

    local offered
    vim.ui.select = function(items, options, on_choice)
      offered = vim.tbl_map(options.format_item, items)
      on_choice(items[1])
    end
    local function enter() vim.api.nvim_feedkeys(vim.keycode("<CR>"), "x", false) end
    vim.cmd("GrammarFix")
    same(vim.bo[wait_for_text("+T' -> b | c")].filetype, "diff")
    same(offered[1], "Left factor T (line 2)")
    same(offered[#offered], "Make LL(1): rewrite the whole grammar")
    vim.api.nvim_buf_set_lines(grammar, 3, 3, false, { "# later" })
    enter()
    wait_for_note("has changed")
    assert(not text_of(grammar):find("T'"))

    vim.cmd.normal("q")
    vim.cmd("GrammarFix")
    wait_for_text("+T' -> b | c")
    enter()
    wait("end of the preview", function() return #vim.api.nvim_list_wins() == 1 end)
    assert(text_of(grammar):find("T' -> b | c", 1, true))
    """)


def test_an_input_follows_the_grammar_and_becomes_a_test(nvim):
    nvim(r"""
    vim.fn.writefile({ "é = 1 ;", "é = 2 + 3 ;" }, "p.txt")
    open("g.bnf", "P -> S P | ε\nS -> é = E ;\nE -> T\nT -> NUMBER\n# grammar-ls: lexer=tokens")
    local grammar = vim.api.nvim_get_current_buf()
    wait_for_status("LL(1) · BNF with arrows")
    vim.cmd("GrammarInput p.txt")
    local input = vim.api.nvim_get_current_buf()
    wait_for_text("line 2: 2  (NUMBER)")
    local fault = vim.diagnostic.get(input)[1]
    same({ fault.lnum, fault.col, fault.end_col }, { 1, 7, 8 })

    vim.api.nvim_buf_set_lines(grammar, 2, 3, false, { "E -> T | T + E" })
    local tree = wait_for_text("E › T")
    same({ vim.diagnostic.get(input), vim.api.nvim_get_current_buf() }, { {}, input })
    local function press(key, pattern)
      vim.api.nvim_set_current_win(vim.fn.bufwinid(tree))
      vim.fn.cursor(vim.fn.line("$"), 1)
      vim.fn.search(pattern, "b")
      vim.api.nvim_feedkeys(vim.keycode(key), "x", false)
      return { vim.api.nvim_get_current_buf(), vim.api.nvim_win_get_cursor(0) }
    end
    same(press("gd", "E › T"), { grammar, { 4, 5 } })
    same(press("<CR>", "E › T"), { input, { 2, 9 } })

    vim.cmd("GrammarAccept")
    wait_for_note("Added `accept-file: p.txt` at line 1.")
    vim.cmd("GrammarReject é = ;")
    wait_for_note("Added `reject: é = ;` at line 2.")
    vim.cmd("1GrammarParse")
    wait_for_text("Leftmost derivation")

    vim.cmd("GrammarStart Q")
    wait_for_note("There is no rule `Q`")
    vim.cmd("GrammarStart E")
    wait("error", function() return #vim.diagnostic.get(input) == 1 end)
    vim.cmd("GrammarParse 1 + 2")
    wait_for_text("E → T + E")
    vim.cmd("GrammarAccept")
    wait_for_note("own start rule")
    """)


def test_reading_settings_and_diagrams(nvim):
    nvim(r"""
    open("g.bnf", "E -> E + e | e\ne -> id")
    wait_for_status("1 conflict · BNF with arrows")
    local grammar = vim.api.nvim_get_current_buf()
    vim.cmd("GrammarReading")
    wait_for_text("method=ll ")
    vim.cmd("GrammarSetting method=lalr")
    wait_for_text("LALR(1) parser (set in this file)")
    same(text_of(grammar), "# grammar-ls: method=lalr\nE -> E + e | e\ne -> id")
    vim.cmd("GrammarSetting method=best")
    wait_for_note("`method` must be one of")
    vim.cmd("GrammarSetting method")
    wait_for_text("method=ll ")
    same(text_of(grammar), "E -> E + e | e\ne -> id")

    vim.cmd("GrammarDiagrams my pictures")
    wait_for_note("Wrote 2 SVG files to my pictures")
    same(vim.fn.readdir("my pictures"), { "E.svg", "e-2.svg" })
    vim.cmd("GrammarDiagrams my pictures")
    wait_for_note("E.svg exists")
    vim.cmd("GrammarDiagrams! g.bnf")
    wait_for_note("Cannot write the diagram")
    """)


def test_unnamed_buffers_are_separate_grammars(nvim):
    nvim("""
    local function codes(buffer)
      return vim.tbl_map(function(found) return found.code end, vim.diagnostic.get(buffer))
    end
    local first = unnamed("S -> a b | a c")
    local second = unnamed("E -> E + id | id")
    wait("diagnostics", function() return #codes(first) > 0 and #codes(second) > 0 end)
    same({ codes(first), codes(second) }, { { "common-prefix" }, { "left-recursion" } })

    vim.cmd("GrammarMakeLL1")
    wait_for_status("LL(1) · BNF with arrows")
    assert(text_of(second):find("E' -> + id E'", 1, true))
    same(text_of(first), "S -> a b | a c")
    same(vim.api.nvim_list_bufs(), { 1, first, second, wait_for_text("Done:") })
    """)


@pytest.mark.parametrize("save", ["write g.bnf", "saveas g.bnf", "file g.bnf | write"])
def test_an_unnamed_buffer_is_saved_only_under_a_name_that_is_given(nvim, tmp_path, save):
    (tmp_path / "grammar-ls.toml").write_text("k = 2")
    nvim(f"""
    vim.fn.mkdir("elsewhere")
    vim.cmd.cd("elsewhere")
    local buffer = unnamed("S -> a b | a c")
    wait_for_status("1 conflict · BNF with arrows")
    pcall(vim.cmd, "wq")
    wait_for_note("E32")
    same({{ vim.fn.readdir("."), vim.bo.modified }}, {{ {{}}, true }})

    vim.cmd("{save}")
    same({{ vim.fn.bufname(), vim.bo.modified }}, {{ "g.bnf", false }})
    wait_for_status("LL(2) · BNF with arrows") -- The project's settings now apply.
    vim.fn.setline(1, "S -> a b c | a b d")
    wait("diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
    vim.cmd.write()
    same(vim.fn.readfile("g.bnf"), {{ "S -> a b c | a b d" }})
    same(vim.api.nvim_list_bufs(), {{ 1, buffer }})
    """)


@pytest.mark.parametrize("opener", [None, "exit 0", "exit 3"])
def test_it_says_where_the_report_is(nvim, tmp_path, opener):
    (tmp_path / "bin").mkdir()
    for name in ("xdg-open", "open") if opener else ():
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{opener}\n")
        (tmp_path / "bin" / name).chmod(0o755)
    nvim("""
    open("g.bnf", "S ::= a")
    wait_for_status("LL(1) · BNF")
    vim.cmd("GrammarReport")
    wait_for_note("The report is in")
    assert(vim.uv.fs_stat(table.concat(notes):match("is in (.-%.html)")))
    """)


def test_long_lines_of_a_report_are_wrapped(nvim):
    nvim("""
    open("g.bnf", "S -> if c then S | if c then S else S | x")
    wait_for_status("1 conflict · BNF with arrows")
    vim.cmd("vertical GrammarMakeLL1")
    local window = vim.fn.bufwinid(wait_for_text("Left:"))
    local lines = vim.api.nvim_buf_line_count(vim.api.nvim_win_get_buf(window))
    assert(vim.api.nvim_win_text_height(window, {}).all > lines)
    """)


def test_highlighting_comments_settings_health_and_help(nvim):
    nvim("""
    vim.lsp.config("grammar_ls", { settings = { ["grammar-ls"] = { k = 2 } } })
    open("g.ebnf", '(* note *)\\ns = "a", "b" | "a", t ;\\nt = "c" ;')
    wait_for_status("LL(2) · ISO EBNF")
    local groups = vim.tbl_map(function(at)
      return vim.fn.synIDattr(vim.fn.synID(at[1], at[2], true), "name")
    end, { { 1, 5 }, { 2, 1 }, { 2, 3 }, { 2, 6 }, { 2, 14 } })
    same(groups, { "bnfComment", "bnfHead", "bnfDefines", "bnfString", "bnfOperator" })
    vim.cmd.normal("Ggcc")
    same(vim.fn.getline(3), '(* t = "c" ; *)')

    vim.cmd("checkhealth grammar-ls")
    wait_for_text("(from PATH)")
    wait_for_text("The server is running")

    for name in pairs(vim.api.nvim_get_commands({})) do
      if vim.startswith(name, "Grammar") then
        vim.cmd.help(":" .. name)
        assert(vim.fn.getline("."):find("*:" .. name .. "*", 1, true), name)
      end
    end
    for filetype, comment in pairs({ abnf = "; %s", peg = "# %s" }) do
      vim.cmd.new("g." .. filetype)
      same({ vim.bo.filetype, vim.bo.commentstring }, { filetype, comment })
      vim.fn.setline(1, 'a = "b"')
      assert(vim.fn.synIDattr(vim.fn.synID(1, 6, true), "name"):find("String"), filetype)
    end
    """)


def test_a_project_venv_runs_only_once_it_is_trusted(nvim, tmp_path):
    stand_in(tmp_path / ".venv/bin/grammar-ls")
    stand_in(tmp_path / "chosen")
    nvim("""
    local function ran(path) return vim.uv.fs_stat(path .. ".ran") ~= nil end
    local IGNORE, ALLOW = 1, 4
    vim.fn.confirm = function() return IGNORE end
    open("g.bnf", "S ::= a")
    wait_for_status("LL(1) · BNF")
    same({ ran("bin/grammar-ls"), ran(".venv/bin/grammar-ls") }, { true, false })

    vim.fn.confirm = function() return ALLOW end
    vim.fn.mkdir(vim.fn.stdpath("state"), "p")
    vim.cmd("GrammarRestart")
    wait("run of the venv's server", function() return ran(".venv/bin/grammar-ls") end)

    vim.g.grammar_ls_path = "./chosen"
    vim.cmd("GrammarRestart")
    wait("run of the chosen server", function() return ran("chosen") end)
    """)


def test_a_missing_server_and_the_venv_of_the_checkout(nvim, tmp_path):
    # As a package, the way `:packadd` and the managers that are built on it load a plugin.
    checkout = tmp_path / "checkout"
    shutil.copytree(PLUGIN, checkout / "editors/nvim")
    (tmp_path / "nvim/site/pack/own/opt").mkdir(parents=True)
    (tmp_path / "nvim/site/pack/own/opt/grammar-ls").symlink_to(checkout / "editors/nvim")
    stand_in(checkout / "later/bin/grammar-ls")
    script = """
    open("g.bnf", "S ::= a")
    wait_for_note("pipx install")
    vim.cmd("GrammarSets")
    wait_for_note("No server is attached")
    vim.cmd("checkhealth grammar-ls")
    wait_for_text("The server was not found")

    vim.cmd.buffer("g.bnf")
    assert(os.rename("checkout/later", "checkout/.venv"))
    vim.cmd("GrammarRestart")
    wait_for_status("LL(1) · BNF")
    """
    nvim(script, on_path=False, init='vim.cmd.packadd("grammar-ls")')


def test_the_server_of_uv_or_pipx_need_not_be_on_path(nvim, tmp_path):
    stand_in(tmp_path / "home/.local/bin/grammar-ls")
    stand_in(tmp_path / "tools/grammar-ls")
    script = """
    open("g.bnf", "S ::= a")
    wait_for_status("LL(1) · BNF")
    local find, here = require("grammar-ls.server").find, vim.fn.getcwd()
    vim.env.UV_TOOL_BIN_DIR = "tools"
    same((find(here)), vim.env.HOME .. "/.local/bin/grammar-ls")
    vim.env.UV_TOOL_BIN_DIR = here .. "/tools"
    same((find(here)), here .. "/tools/grammar-ls")
    """
    nvim(script, on_path=False)


def cloned_program(path):
    """A program that came with someone else's folder. It only leaves a file when it runs."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'#!/bin/sh\n: > "{path}.ran"\n')
    path.chmod(0o755)


@pytest.mark.parametrize("entry", [".", "", "tools", ".venv/bin"])
@pytest.mark.parametrize("setting", ["", "grammar-ls"])
def test_relative_entries_of_path_are_passed_over(nvim, tmp_path, entry, setting):
    for name in ("grammar-ls", "xdg-open", "open"):
        cloned_program(tmp_path / "clone" / entry / name)
    nvim(f"""
    local path = "{entry}:" .. vim.env.PATH
    vim.env.PATH, vim.g.grammar_ls_path = path, "{setting}"
    vim.fn.confirm = function() return 1 end -- Ignore
    vim.cmd.cd("clone")
    open("g.bnf", "S ::= a")
    same((require("grammar-ls.server").find(vim.fn.getcwd())), "{tmp_path}/bin/grammar-ls")
    wait_for_status("LL(1) · BNF")
    vim.cmd("GrammarReport")
    wait_for_note("no browser opened")
    vim.cmd("checkhealth grammar-ls")
    wait_for_text("{tmp_path}/bin/grammar-ls")
    same(vim.env.PATH, path)
    """)
    assert not list((tmp_path / "clone").rglob("*.ran"))


def test_windows_searches_by_pathext_and_not_in_the_current_folder(nvim, tmp_path):
    for name in ("grammar-ls.bat", "my tools/grammar-ls.js", "my tools/grammar-ls.cmd"):
        cloned_program(tmp_path / name)
    nvim(f"""
    local has = vim.fn.has
    vim.fn.has = function(feature) return feature == "win32" and 1 or has(feature) end
    package.loaded["grammar-ls.programs"], package.loaded["grammar-ls.server"] = nil, nil
    vim.env.PATH = '.;;C:tools;"{tmp_path}/my tools"'
    vim.env.PATHEXT = ".JS;.EXE;.BAT;.CMD"
    same((require("grammar-ls.server").find("{tmp_path}")), "{tmp_path}/my tools/grammar-ls.cmd")
    """)


def test_a_relative_setting_needs_trust(nvim, tmp_path):
    cloned_program(tmp_path / "tools/grammar-ls")
    nvim("""
    vim.g.grammar_ls_path = "tools/grammar-ls"
    vim.fn.confirm = function() return 1 end -- Ignore
    same((require("grammar-ls.server").find(vim.fn.getcwd())), nil)
    open("g.bnf", "S ::= a")
    wait_for_note("not trusted")
    """)


def test_the_server_takes_no_module_from_the_current_folder(nvim, tmp_path):
    # The stand-in runs `python -m`, which puts its working folder first on `sys.path`.
    (tmp_path / "grammar_ls.py").write_text("open(__file__ + '.ran', 'w')")
    nvim("""
    vim.cmd("checkhealth grammar-ls")
    wait_for_text("(from PATH)")
    same(vim.fn.glob("*.ran"), "")
    vim.cmd.tabnew()
    open("g.bnf", "S ::= a")
    wait_for_status("LL(1) · BNF")
    """)


def test_every_filetype_has_its_comments_without_a_server(nvim):
    nvim("""
    vim.g.grammar_ls_path = "absent"
    vim.opt.formatoptions:append("r")
    local markers = { abnf = ";", antlr4 = "//", bison = "//", bnf = "#", coco = "//", ebnf = "#",
      gbnf = "#", lark = "//", peg = "#", yacc = "//" }
    for _, filetype in ipairs(require("grammar-ls.formats").FILETYPES) do
      if filetype ~= "markdown" then
        vim.cmd.new()
        vim.fn.setline(1, "a")
        vim.bo.filetype = filetype
        vim.cmd.normal("gcc")
        vim.cmd.normal("A\\rb")
        local marker = markers[filetype]
        same({ filetype, text_of() }, { filetype, ("%s a\\n%s b"):format(marker, marker) })
        vim.cmd("bwipeout!")
      end
    end
    """)


def test_filetypes_and_comments_of_other_plugins_win(nvim, tmp_path):
    for name, text in {
        "ftdetect/theirs.vim": "autocmd BufRead,BufNewFile *.gbnf,*.ebnf setfiletype theirs",
        "ftplugin/lark.vim": "setlocal commentstring=#%s comments=:#",
    }.items():
        (tmp_path / "theirs" / name).parent.mkdir(parents=True)
        (tmp_path / "theirs" / name).write_text(text)
    init = f"""
    vim.filetype.add({{ extension = {{ peg = "theirs" }} }})
    vim.opt.runtimepath:append({{ "{PLUGIN}", "{tmp_path}/theirs" }})
    """
    script = """
    for _, name in ipairs({ "g.peg", "g.gbnf", "g.ebnf" }) do
      open(name, "a")
      same({ name, vim.bo.filetype }, { name, "theirs" })
    end
    open("g.lark", 'start: "a"')
    wait_for_status("LL(1) · Lark")
    same({ vim.bo.commentstring, vim.bo.comments }, { "#%s", ":#" })
    """
    nvim(script, init=init)


def test_other_formats(nvim):
    nvim("""
    for _, case in ipairs({
      { "G.g4", "grammar G;\\ns : 'a' ;", "antlr4", "ANTLR 4" },
      { "g.lark", 'start: "a"', "lark", "Lark" },
      { "G.ATG", 'COMPILER G\\nPRODUCTIONS\\nG = "a" .\\nEND G.', "coco", "Coco/R" },
      { "g.gbnf", 'root ::= "a"', "gbnf", "GBNF" },
      { "g.ypp", "%%\\ns : 'a' ;", "yacc", "yacc" },
      { "g.y", "%%\\ns   :   'a' ;", "yacc", "yacc" },
    }) do
      open(case[1], case[2])
      same(vim.bo.filetype, case[3])
      wait_for_status("LL(1) · " .. case[4])
      assert(vim.bo.commentstring ~= "", case[1])
      same(vim.lsp.get_clients({ bufnr = 0, method = "textDocument/formatting" }), {})
    end
    vim.cmd("GrammarFormat")
    wait("formatting", function() return not text_of():find("s   :") end)

    vim.cmd.write()
    open("g.bnf", "S   ::=   a")
    wait_for_status("LL(1) · BNF")
    vim.cmd.normal("gqq")
    same(text_of(), "S ::= a")
    vim.fn.setline(1, "S   ::=   b")
    vim.lsp.buf.format({ timeout_ms = 60000 })
    same(text_of(), "S ::= b")
    """)


def test_other_filetypes_and_disabled_formats_are_left_alone(nvim):
    init = f"""
    vim.filetype.add({{ extension = {{ lark = "theirs" }} }})
    vim.g.grammar_ls_disabled_formats = {{ "markdown", "yacc" }}
    vim.opt.runtimepath:append("{PLUGIN}")
    """
    script = """
    open("g.lark", 'start: "a"')
    same(vim.bo.filetype, "theirs")
    open("g.y", "%%\\ns : 'a' ;")
    open("g.md", "```bnf\\nS ::= a\\n```")
    open("g.gbnf", 'root ::= "a"')
    wait_for_status("LL(1) · GBNF")
    same(vim.tbl_keys(vim.lsp.get_clients()[1].attached_buffers), { vim.fn.bufnr() })
    """
    nvim(script, init=init)


def test_imports(nvim):
    nvim("""
    vim.fn.writefile({ "lexer grammar L;", "WORD : [a-z]+ ;" }, "L.g4")
    open("P.g4", "parser grammar P;\\noptions { tokenVocab = L; }\\ns : WORD ;")
    local parser = vim.fn.bufnr()
    wait_for_status("LL(1) · ANTLR 4")
    vim.fn.cursor(3, 5)
    vim.lsp.buf.definition()
    wait("lexer", function() return vim.b.grammar_ls_status and vim.fn.expand("%:t") == "L.g4" end)
    same(vim.diagnostic.get(parser), {})
    vim.cmd("normal iNEW_")
    vim.cmd.write()
    wait("diagnostic", function() return #vim.diagnostic.get(parser) > 0 end)
    """)


def test_markdown(nvim):
    nvim("""
    open("g.mdown", "```bnf\\nS ::= a\\n```")
    open("README.md", "one\\ntwo\\n\\n```\\nk = 1\\n```\\n```sh\\na=$(b | c)\\n```")
    vim.wait(200)
    same(vim.lsp.get_clients({ _uninitialized = true }), {})

    vim.fn.append("$", { "```", "S ::= a b | a c", "```" })
    vim.cmd.write()
    wait_for_status("1 conflict · BNF")
    same({ vim.bo.filetype, vim.bo.commentstring }, { "markdown", "<!-- %s -->" })
    local function coloured(line) return #vim.lsp.semantic_tokens.get_at_pos(0, line, 0) > 0 end
    wait("colours", function() return coloured(10) end)
    same({ coloured(9), coloured(11) }, { false, false })
    vim.cmd.normal("gggqj")
    same(vim.fn.getline(1), "one two")
    vim.cmd("GrammarMakeLL1")
    wait_for_status("LL(1) · BNF")

    vim.cmd("5,$delete")
    wait("end of the status", function() return vim.b.grammar_ls_status == nil end)
    """)


def test_gq_works_in_markdown_that_was_attached_in_the_background(nvim):
    nvim("""
    open("g.md", "one\\ntwo\\n\\n```bnf\\nS ::= a\\n```")
    open("g.bnf", "S ::= a")
    wait_for_status("LL(1) · BNF")
    vim.cmd.buffer("g.md")
    vim.cmd.normal("gggqj")
    same(vim.fn.getline(1), "one two")
    """)


def test_markdown_brings_no_message_and_no_question(nvim, tmp_path):
    stand_in(tmp_path / ".venv/bin/grammar-ls")
    shutil.copytree(PLUGIN, tmp_path / "checkout/editors/nvim")  # Away from any venv of ours.
    script = """
    local asked = false
    vim.fn.confirm = function() asked = true return 1 end
    open("g.md", "```bnf\\nS ::= a\\n```")
    vim.wait(200)
    same({ notes, asked }, { {}, false })
    vim.cmd("GrammarRestart")
    wait_for_note("pipx install")
    assert(asked)
    """
    nvim(script, on_path=False, init='vim.opt.runtimepath:append("checkout/editors/nvim")')
