-- Keeps the server from being the formatter of a filetype that is not this plugin's.
local formats = require("grammar-ls.formats")

local M = {}

-- Neovim sets 'formatexpr' by what the current buffer supports, even in another one.
-- With no formatter behind it, `gq` would do nothing.
local function free_gq(event)
  local buffer = event.buf
  if
    not formats.is_own(buffer)
    and vim.bo[buffer].formatexpr == "v:lua.vim.lsp.formatexpr()"
    and #vim.lsp.get_clients({ bufnr = buffer, name = "grammar_ls" }) > 0
    and #vim.lsp.get_clients({ bufnr = buffer, method = "textDocument/rangeFormatting" }) == 0
  then
    vim.bo[buffer].formatexpr = ""
  end
end

---`vim.lsp.buf.format()` and hooks that format on save choose clients by `supports_method`.
---@param client vim.lsp.Client
function M.restrict(client)
  local group = vim.api.nvim_create_augroup("grammar-ls.formatter", {})
  vim.api.nvim_create_autocmd("BufEnter", { group = group, callback = free_gq })

  local supports = client.supports_method
  client.supports_method = function(...)
    -- Plugins still call it the old way too: with a dot, and with `{ bufnr = ... }`.
    local method, buffer = select(... == client and 2 or 1, ...)
    if type(buffer) == "table" then
      buffer = buffer.bufnr
    end
    if method == "textDocument/formatting" or method == "textDocument/rangeFormatting" then
      return formats.is_own(buffer or 0)
    end
    return supports(client, method, buffer)
  end
end

return M
