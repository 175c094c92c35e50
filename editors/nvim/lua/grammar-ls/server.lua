-- Finds and starts the server.
local formats = require("grammar-ls.formats")
local programs = require("grammar-ls.programs")
local untitled = require("grammar-ls.untitled")

local M = {}

M.NAME = "grammar_ls"
M.HOW_TO_INSTALL = "Run `uv tool install .` or `pipx install .` in a checkout of grammar-ls "
  .. "(it needs Python 3.11 or later), or set vim.g.grammar_ls_path."

local PROGRAM = "grammar-ls"
local VENVS = { ".venv", "venv", "env" }
local VENV_PROGRAMS = programs.WINDOWS and "Scripts" or "bin"
local CHECKOUT = vim.fs.normalize(
  vim.uv.fs_realpath(debug.getinfo(1, "S").source:sub(2)) .. "/../../../../.."
)

---@type table<string, string> The executable that was found for each root folder.
local executables = {}
---@type table<string, boolean> What the user has answered so far, so that they are asked once.
local trusted = {}
local restarting = false

local function venv_program(project)
  local folders = vim.tbl_map(function(venv)
    return vim.fs.joinpath(project, venv, VENV_PROGRAMS)
  end, VENVS)
  return programs.find(PROGRAM, folders)
end

local function program_on_path(name)
  return programs.find(name, programs.folders_on_path())
end

-- A Neovim that was started from the desktop, or before the install, may lack these on PATH.
local function tool_program()
  local env = vim.env
  return programs.find(PROGRAM, vim.tbl_map(vim.fs.normalize, {
    env.UV_TOOL_BIN_DIR or "",
    env.PIPX_BIN_DIR or "",
    env.XDG_BIN_HOME or "",
    env.XDG_DATA_HOME and env.XDG_DATA_HOME .. "/../bin" or "",
    "~/.local/bin",
  }))
end

local function is_users_own(path)
  return path == program_on_path(PROGRAM) or path == venv_program(CHECKOUT)
end

-- Opening a file in someone else's repository must not run a program that came with it.
local function is_trusted(path, quietly)
  if trusted[path] == nil and quietly then
    return is_users_own(path)
  end
  if trusted[path] == nil then
    trusted[path] = is_users_own(path) or vim.secure.read(path) ~= nil
  end
  return trusted[path]
end

local function chosen_program(setting, quietly)
  local wanted = setting:match("^[~$]") and vim.fs.normalize(setting) or setting
  local is_name = not wanted:find("[/\\]")
  local path
  if is_name then
    path = program_on_path(wanted)
  else
    path = programs.at(vim.fs.abspath(wanted))
  end
  if not path then
    return nil, ("vim.g.grammar_ls_path is `%s`, which cannot be run."):format(setting)
  end
  -- A relative path leads to whatever the current folder holds.
  if not is_name and not programs.is_absolute(wanted) and not is_trusted(path, quietly) then
    return nil, ("vim.g.grammar_ls_path leads to %s, which is not trusted."):format(path)
  end
  return path, "vim.g.grammar_ls_path"
end

---@param root string
---@param quietly? boolean Pass over a venv rather than ask about it.
---@return string? executable
---@return string note Where it was found, or why it was not.
function M.find(root, quietly)
  local setting = vim.g.grammar_ls_path
  if type(setting) == "string" and setting ~= "" then
    return chosen_program(setting, quietly)
  end
  for folder in vim.fs.parents(vim.fs.joinpath(root, "_")) do
    local path = venv_program(folder)
    if path and is_trusted(path, quietly) then
      return path, "the project's venv"
    end
  end
  local on_path = program_on_path(PROGRAM)
  if on_path then
    return on_path, "PATH"
  end
  local tool = tool_program()
  if tool then
    return tool, "the folder of uv or pipx"
  end
  local path = venv_program(CHECKOUT)
  return path, path and "the venv of the plugin's checkout" or "The server was not found."
end

---@return boolean Whether the user's `vim.lsp.config` call has replaced `cmd`.
function M.has_own_command()
  return vim.lsp.config[M.NAME].cmd ~= M.start
end

---@param buffer integer
---@return string
function M.root_of(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  if untitled.is_untitled(name) then
    return vim.fn.getcwd()
  end
  return vim.fs.root(name, { "grammar-ls.toml", ".git" }) or vim.fs.dirname(name)
end

-- No client starts unless `on_root` is called, so a missing server is a message and not an error.
function M.root_dir(buffer, on_root)
  if not formats.is_wanted(buffer) then
    return
  end
  local root = M.root_of(buffer)
  if not M.has_own_command() then
    -- Markdown alone is no reason for a question or a message, unless the user asked for a server.
    local quietly = formats.is_markdown(buffer) and not restarting
    local executable, note = M.find(root, quietly)
    if not executable then
      if not quietly then
        vim.notify_once(("grammar-ls: %s %s"):format(note, M.HOW_TO_INSTALL), vim.log.levels.WARN)
      end
      return
    end
    executables[root] = executable
  end
  untitled.name(buffer, M.NAME)
  on_root(root)
end

---@param config? vim.lsp.ClientConfig Early releases of 0.11 do not pass it.
function M.start(dispatchers, config)
  local root = config and config.root_dir or M.root_of(0)
  local executable, note = executables[root], nil
  if not executable then
    executable, note = M.find(root)
  end
  local options = { cwd = programs.working_folder(assert(executable, note)) }
  return vim.lsp.rpc.start({ executable, "--stdio" }, dispatchers, options)
end

function M.restart()
  trusted = {}
  -- One that is still starting would else be used again.
  for _, client in ipairs(vim.lsp.get_clients({ name = M.NAME, _uninitialized = true })) do
    client:stop(true)
  end
  restarting = true
  vim.lsp.enable(M.NAME)
  vim.cmd.doautoall("nvim.lsp.enable FileType")
  restarting = false
end

---For a Markdown document, which may have got its first grammar fence.
function M.attach_if_wanted(buffer)
  local clients = vim.lsp.get_clients({ bufnr = buffer, name = M.NAME, _uninitialized = true })
  if #clients == 0 and formats.is_markdown(buffer) and formats.is_wanted(buffer) then
    -- The group is gone if the user has disabled every server.
    pcall(vim.api.nvim_exec_autocmds, "FileType", { group = "nvim.lsp.enable", buffer = buffer })
  end
end

---Runs the server's command `grammar-ls.NAME` on a buffer.
---@param client vim.lsp.Client
---@param handler fun(err: lsp.ResponseError?, result: any)
---@return boolean sent
function M.run(client, buffer, name, options, handler)
  local argument = vim.tbl_extend("force", options, { uri = vim.uri_from_bufnr(buffer) })
  local params = { command = "grammar-ls." .. name, arguments = { argument } }
  return (client:request("workspace/executeCommand", params, handler, buffer))
end

return M
