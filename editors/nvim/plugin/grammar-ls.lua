if vim.g.loaded_grammar_ls then
  return
end
vim.g.loaded_grammar_ls = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("grammar-ls needs Neovim 0.11 or later.", vim.log.levels.ERROR)
  return
end

vim.lsp.enable("grammar_ls")

local group = vim.api.nvim_create_augroup("grammar-ls", {})

-- Unlike a filetype plugin, this runs after those of Neovim and of other plugins.
vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = require("grammar-ls.formats").FILETYPES,
  callback = function(event)
    require("grammar-ls.comments").set_defaults(event.buf)
  end,
})

vim.api.nvim_create_autocmd("BufWritePost", {
  group = group,
  pattern = { "*.md", "*.markdown" },
  callback = function(event)
    require("grammar-ls.server").attach_if_wanted(event.buf)
  end,
})

-- The server gives embedded code one colour. An empty group lets Neovim's own show through.
for _, filetype in ipairs({ "yacc", "bison", "coco" }) do
  vim.api.nvim_set_hl(0, "@lsp.type.macro." .. filetype, { link = "grammarLsCode", default = true })
end

---@param handler string A function of the module `grammar-ls.commands`.
local function command(name, handler, options)
  vim.api.nvim_create_user_command(name, function(call)
    require("grammar-ls.commands")[handler](call)
  end, options)
end

command("GrammarSets", "sets", { desc = "Show the nullable, FIRST and FOLLOW sets" })
command("GrammarTable", "table", { desc = "Show the parse table" })
command("GrammarConflicts", "conflicts", {
  desc = "List the conflicts, the most pressing first",
  nargs = "?",
  complete = function(start)
    return vim.tbl_filter(function(kind)
      return vim.startswith(kind, start)
    end, require("grammar-ls.conflicts").KINDS)
  end,
})
command("GrammarFix", "fix", { desc = "Preview a fix for the rule under the cursor" })
command("GrammarParse", "parse", { desc = "Show the parse of an input", nargs = "?", range = true })
command("GrammarInput", "input", {
  desc = "Open an input that is parsed as it or the grammar changes",
  nargs = "?",
  complete = "file",
})
command("GrammarStart", "start", { desc = "Choose the rule at which parses start", nargs = "?" })
command("GrammarAccept", "accept", { desc = "Save an input as an accept: test", nargs = "?" })
command("GrammarReject", "reject", { desc = "Save an input as a reject: test", nargs = "?" })
command("GrammarReading", "reading", { desc = "Show how the file was read" })
command("GrammarSetting", "setting", { desc = "Write a setting in a comment", nargs = 1 })
command("GrammarDiagrams", "diagrams", {
  desc = "Write a railroad diagram of each rule as SVG",
  nargs = 1,
  bang = true,
  complete = "dir",
})
command("GrammarMakeLL1", "make_ll1", { desc = "Rewrite the grammar toward LL(1)" })
command("GrammarFormat", "format", { desc = "Format the grammar" })
command("GrammarGenerate", "generate", { desc = "Generate a Python parser" })
command("GrammarRestart", "restart", { desc = "Restart the grammar-ls server" })
command("GrammarReport", "report", {
  desc = "Open the HTML report, or write it to a file",
  nargs = "?",
  bang = true,
  complete = "file",
})
