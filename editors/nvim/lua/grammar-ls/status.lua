-- Keeps `b:grammar_ls_status` up to date, and 'commentstring' in the style of the file.
local comments = require("grammar-ls.comments")
local server = require("grammar-ls.server")

local M = {}

local function show(buffer, status)
  local text = status.verdict .. " · " .. status.notation
  vim.b[buffer].grammar_ls_status = status.hasGrammar and text or nil
  comments.follow_file(buffer, status.comment[1], status.comment[2])
  vim.cmd.redrawstatus({ bang = true })
end

function M.refresh(client_id, uri)
  local client = vim.lsp.get_client_by_id(client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    if vim.uri_from_bufnr(buffer) == uri then
      server.run(client, buffer, "status", {}, function(err, status)
        if not err and vim.api.nvim_buf_is_loaded(buffer) then
          show(buffer, status)
        end
      end)
    end
  end
end

return M
