if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

-- Once the server has read the file, this follows the file's own comments.
vim.bo.commentstring = vim.bo.filetype == "abnf" and "; %s" or "# %s"
vim.b.grammar_ls_commentstring = vim.bo.commentstring
vim.bo.comments = "b:#,://,b:;,b:--"
vim.opt_local.iskeyword:append("-")

vim.b.undo_ftplugin = "setlocal commentstring< comments< iskeyword<"
