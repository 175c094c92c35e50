-- `:checkhealth grammar-ls`
local programs = require("grammar-ls.programs")

local M = {}

local TIMEOUT_MS = 30000

local function check_executable(server)
  if server.has_own_command() then
    return vim.health.info("`cmd` is set by your own call of vim.lsp.config().")
  end
  -- The report has a buffer of its own, so the user's is the alternate one.
  local executable, note = server.find(server.root_of(math.max(0, vim.fn.bufnr("#"))))
  if not executable then
    return vim.health.error(note, server.HOW_TO_INSTALL)
  end
  local started, result = pcall(function()
    local options = { text = true, cwd = programs.working_folder(executable) }
    return vim.system({ executable, "--version" }, options):wait(TIMEOUT_MS)
  end)
  if started and result.code == 0 then
    vim.health.ok(("%s: %s (from %s)"):format(vim.trim(result.stdout), executable, note))
  else
    local reason = started and result.stderr or tostring(result)
    vim.health.error(("%s does not run: %s"):format(executable, reason), server.HOW_TO_INSTALL)
  end
end

function M.check()
  vim.health.start("grammar-ls")
  if vim.fn.has("nvim-0.11") == 0 then
    return vim.health.error("Neovim 0.11 or later is needed.")
  end
  local server = require("grammar-ls.server")
  check_executable(server)
  local clients = vim.lsp.get_clients({ name = server.NAME })
  for _, client in ipairs(clients) do
    vim.health.ok("The server is running for " .. tostring(client.root_dir))
  end
  if #clients == 0 then
    vim.health.info("No server is running. One starts when you open a grammar.")
  end
end

return M
