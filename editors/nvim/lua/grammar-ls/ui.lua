-- What the commands share: asking the server, scratch buffers, and places in a buffer.
local server = require("grammar-ls.server")

local M = {}

local SCRATCH = "grammar-ls://"

M.NO_SERVER = "No server is attached to this buffer. See `:checkhealth grammar-ls`."

function M.complain(message)
  vim.notify("grammar-ls: " .. message, vim.log.levels.WARN)
end

---In a scratch buffer or an input, commands are about the grammar that it belongs to.
function M.grammar_buffer()
  return vim.b.grammar_ls_source or vim.api.nvim_get_current_buf()
end

function M.client_of(buffer)
  return vim.lsp.get_clients({ bufnr = buffer, name = server.NAME })[1]
end

function M.run(buffer, name, options, on_result)
  local client = M.client_of(buffer)
  local sent = client
    and server.run(client, buffer, name, options, function(err, result)
      if err then
        M.complain(err.message)
      else
        on_result(result)
      end
    end)
  if not sent then
    M.complain(M.NO_SERVER)
  end
end

---The line and the byte, from 0, at which a range from the server of `grammar` starts in `buffer`.
function M.place(grammar, buffer, range)
  local client = M.client_of(grammar)
  local line = math.min(range[1], vim.api.nvim_buf_line_count(buffer) - 1)
  local text = vim.api.nvim_buf_get_lines(buffer, line, line + 1, false)[1] or ""
  local encoding = client and client.offset_encoding or "utf-8"
  return line, vim.str_byteindex(text, encoding, range[2], false)
end

---Goes to a place in a buffer, in a split unless it is in view already.
function M.jump(buffer, line, column, mods)
  local window = vim.fn.bufwinid(buffer)
  if window > 0 then
    vim.api.nvim_set_current_win(window)
  else
    vim.cmd(("%s sbuffer %d"):format(mods or "", buffer))
  end
  vim.api.nvim_win_set_cursor(0, { line + 1, column })
end

function M.window_of(title)
  return vim.iter(vim.api.nvim_tabpage_list_wins(0)):find(function(window)
    return vim.api.nvim_buf_get_name(vim.api.nvim_win_get_buf(window)) == SCRATCH .. title
  end)
end

---Shows text in the scratch buffer of a title, in a split unless it is in view already.
---@param text string|string[]
---@param cursor? { stays: boolean } Whether the cursor stays in its own window.
function M.show(source, title, text, call, filetype, cursor)
  local window, buffer = M.window_of(title), vim.fn.bufadd(SCRATCH .. title)
  local options, earlier = vim.bo[buffer], vim.api.nvim_get_current_win()
  options.buftype, options.bufhidden, options.swapfile = "nofile", "wipe", false
  options.modeline = false -- The text comes from the grammar.
  vim.fn.bufload(buffer)
  options.modifiable = true
  text = type(text) == "table" and table.concat(text, "\n") or text:gsub("\n$", "")
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(text, "\n"))
  options.modifiable = false
  vim.b[buffer].grammar_ls_source = source
  if not window then
    vim.cmd(("%s sbuffer %d"):format(call.mods, buffer))
    window = vim.api.nvim_get_current_win()
    local view = vim.wo[0][0]
    -- Wrapping would take the columns of the parse table apart.
    view.wrap, view.linebreak, view.breakindent = title ~= "table", true, true
    options.filetype = filetype or "grammar-ls"
    vim.keymap.set("n", "q", "<C-w>q", { buffer = buffer, desc = "Close" })
  end
  vim.api.nvim_set_current_win(cursor and cursor.stays and earlier or window)
  return buffer
end

return M
