-- Gives an unnamed buffer a stand-in name, because Neovim's LSP client finds buffers by name.
-- Without one, every unnamed buffer is `file://`, which leads back to a new buffer named `/`.
local M = {}

local SCHEME = "untitled://"

function M.is_untitled(name)
  return name == "" or vim.startswith(name, SCHEME)
end

function M.is_gone(uri)
  return vim.startswith(uri, SCHEME) and vim.fn.bufexists(uri) == 0
end

local function detach(buffer, client_name)
  for _, client in ipairs(vim.lsp.get_clients({ bufnr = buffer, name = client_name })) do
    vim.lsp.buf_detach_client(buffer, client.id)
  end
end

-- The buffer keeps its text, but it may now belong to another project.
local function attach_again(buffer, old_name)
  vim.schedule(function()
    -- A rename leaves the old name behind, as the alternate buffer.
    if vim.fn.bufexists(old_name) == 1 and vim.fn.bufadd(old_name) ~= buffer then
      vim.api.nvim_buf_delete(vim.fn.bufadd(old_name), {})
    end
    if vim.api.nvim_buf_is_loaded(buffer) then
      vim.api.nvim_exec_autocmds("FileType", { group = "nvim.lsp.enable", buffer = buffer })
    end
  end)
end

---Names a buffer if it has no name. `:write` still treats it as unnamed.
function M.name(buffer, client_name)
  if vim.api.nvim_buf_get_name(buffer) ~= "" then
    return
  end
  local name = ("%sgrammar-%d"):format(SCHEME, buffer)
  vim.api.nvim_buf_set_name(buffer, name)

  local group = vim.api.nvim_create_augroup("grammar-ls.untitled." .. buffer, {})
  local function on(event, callback)
    local options = { group = group, buffer = buffer, nested = true, callback = callback }
    vim.api.nvim_create_autocmd(event, options)
  end

  on("BufFilePre", function()
    vim.api.nvim_del_augroup_by_id(group)
    detach(buffer, client_name)
    attach_again(buffer, name)
  end)
  on("BufWriteCmd", function(write)
    if write.match == name then
      return vim.notify("E32: No file name", vim.log.levels.ERROR)
    end
    -- Neovim itself names an unnamed buffer after the file that it is first written to.
    local bang = vim.v.cmdbang == 1 and "!" or ""
    local command = ("write%s %s %s"):format(bang, vim.v.cmdarg, vim.fn.fnameescape(write.file))
    vim.cmd("silent keepalt 0file")
    local written, reason = pcall(vim.cmd, command)
    if not written then
      vim.notify(reason:match("E%d+:.*") or reason, vim.log.levels.ERROR)
    end
  end)
end

return M
