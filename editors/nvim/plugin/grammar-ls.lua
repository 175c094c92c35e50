if vim.g.loaded_grammar_ls then
  return
end
vim.g.loaded_grammar_ls = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("grammar-ls needs Neovim 0.11 or later.", vim.log.levels.ERROR)
  return
end

vim.lsp.enable("grammar_ls")

---@param handler string A function of the module `grammar-ls.commands`.
local function command(name, handler, options)
  vim.api.nvim_create_user_command(name, function(call)
    require("grammar-ls.commands")[handler](call)
  end, options)
end

command("GrammarSets", "sets", { desc = "Show the nullable, FIRST and FOLLOW sets" })
command("GrammarTable", "table", { desc = "Show the parse table" })
command("GrammarParse", "parse", { desc = "Show how an input is parsed", nargs = "?" })
command("GrammarMakeLL1", "make_ll1", { desc = "Rewrite the grammar toward LL(1)" })
command("GrammarGenerate", "generate", { desc = "Generate a Python parser" })
command("GrammarRestart", "restart", { desc = "Restart the grammar-ls server" })
command("GrammarReport", "report", {
  desc = "Open the HTML report, or write it to a file",
  nargs = "?",
  bang = true,
  complete = "file",
})
