-- Finds and starts programs, but never one that came with the current folder, which may be a clone
-- of someone else's repository. `exepath()` would: it follows `.` and other relative entries of
-- PATH, and on Windows it looks in the current folder first.
local M = {}

M.WINDOWS = vim.fn.has("win32") == 1

local SEPARATOR = M.WINDOWS and ";" or ":"
-- Of what PATHEXT may list, these are the ones that run without a script host.
local RUNNABLE = { "com", "exe", "bat", "cmd" }

function M.is_absolute(path)
  if M.WINDOWS then
    return path:find("^%a:[/\\]") ~= nil or path:find("^[/\\]") ~= nil
  end
  return vim.startswith(path, "/")
end

---@return string[]
function M.folders_on_path()
  local path = vim.env.PATH or ""
  if M.WINDOWS then
    path = path:gsub('"', "")
  end
  return vim.tbl_filter(M.is_absolute, vim.split(path, SEPARATOR))
end

local function with_extensions(path)
  local extensions = ";" .. (vim.env.PATHEXT or ".COM;.EXE;.BAT;.CMD"):lower()
  local files = {}
  for extension in vim.gsplit(extensions, ";") do
    local file = path .. extension
    if vim.list_contains(RUNNABLE, vim.fn.fnamemodify(file, ":e"):lower()) then
      table.insert(files, file)
    end
  end
  return files
end

---@param path string An absolute path. On Windows it may lack its extension.
---@return string? file
function M.at(path)
  return vim.iter(M.WINDOWS and with_extensions(path) or { path }):find(function(file)
    return vim.uv.fs_stat(file) ~= nil and vim.fn.executable(file) == 1
  end)
end

---@param folders string[] Those that are not absolute are passed over.
---@return string? file
function M.find(name, folders)
  for _, folder in ipairs(vim.tbl_filter(M.is_absolute, folders)) do
    local file = M.at(vim.fs.normalize(vim.fs.joinpath(folder, name), { expand_env = false }))
    if file then
      return file
    end
  end
end

---Where to run a program. It may be a launcher that lets this folder choose what runs, as do
---`python -m`, pyenv's shims and batch files.
function M.working_folder(program)
  return vim.fs.dirname(program)
end

---`vim.ui.open()`, which starts `xdg-open` or `rundll32` by its bare name.
---@return string? reason Why the file was not opened.
function M.open(file)
  local env = vim.env
  local path, no_current_folder = env.PATH, env.NoDefaultCurrentDirectoryInExePath
  env.PATH = table.concat(M.folders_on_path(), SEPARATOR)
  env.NoDefaultCurrentDirectoryInExePath = "1"
  local returned, result, reason = pcall(vim.ui.open, file)
  env.PATH, env.NoDefaultCurrentDirectoryInExePath = path, no_current_folder
  if not returned then
    return tostring(result)
  end
  return reason
end

return M
