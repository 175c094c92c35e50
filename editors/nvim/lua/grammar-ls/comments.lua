-- Sets 'commentstring' and 'comments', unless the user or a filetype plugin has set them.
local formats = require("grammar-ls.formats")

local M = {}

function M.set_defaults(buffer)
  local options, variables = vim.bo[buffer], vim.b[buffer]
  local style = formats.comment_style(buffer)
  variables.grammar_ls_commentstring = nil
  for name, value in pairs(style or {}) do
    if options[name] == vim.go[name] then
      options[name] = value
      variables["grammar_ls_" .. name] = value
      -- This goes first, as another plugin's command may not allow a `|` after it.
      variables.undo_ftplugin = ("setlocal %s< | %s"):format(name, variables.undo_ftplugin or "")
    end
  end
end

---Once the server has read a file, 'commentstring' follows the file's own comments.
function M.follow_file(buffer, opener, closer)
  local options, variables = vim.bo[buffer], vim.b[buffer]
  if options.commentstring == variables.grammar_ls_commentstring then
    options.commentstring = vim.trim(opener .. " %s " .. closer)
    variables.grammar_ls_commentstring = options.commentstring
  end
end

return M
