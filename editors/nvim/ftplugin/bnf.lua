if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

vim.opt_local.iskeyword:append("-")

vim.b.undo_ftplugin = "setlocal iskeyword<"
