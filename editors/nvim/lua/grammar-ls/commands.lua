-- The `:Grammar...` commands. Each takes the table that Neovim passes to a user command.
local server = require("grammar-ls.server")

local M = {}

local SCRATCH = "grammar-ls://"
local NO_SERVER = "No server is attached to this buffer. See `:checkhealth grammar-ls`."

local function complain(message)
  vim.notify("grammar-ls: " .. message, vim.log.levels.WARN)
end

-- In a scratch buffer, commands are about the grammar that it came from.
local function grammar_buffer()
  return vim.b.grammar_ls_source or vim.api.nvim_get_current_buf()
end

local function client_of(buffer)
  return vim.lsp.get_clients({ bufnr = buffer, name = server.NAME })[1]
end

local function run(buffer, name, options, on_result)
  local client = client_of(buffer)
  local sent = client
    and server.run(client, buffer, name, options, function(err, result)
      if err then
        complain(err.message)
      else
        on_result(result)
      end
    end)
  if not sent then
    complain(NO_SERVER)
  end
end

local function window_named(name)
  return vim.iter(vim.api.nvim_tabpage_list_wins(0)):find(function(window)
    return vim.api.nvim_buf_get_name(vim.api.nvim_win_get_buf(window)) == name
  end)
end

---Shows text in the scratch buffer of a title, in a split unless it is in view already.
local function show(source, title, text, call, filetype)
  local name = SCRATCH .. title
  local window, buffer = window_named(name), vim.fn.bufadd(name)
  local options = vim.bo[buffer]
  options.buftype, options.bufhidden, options.swapfile = "nofile", "wipe", false
  options.modeline = false -- The text comes from the grammar.
  vim.fn.bufload(buffer)
  options.modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(text:gsub("\n$", ""), "\n"))
  options.modifiable = false
  vim.b[buffer].grammar_ls_source = source
  if window then
    vim.api.nvim_set_current_win(window)
  else
    vim.cmd(("%s sbuffer %d"):format(call.mods, buffer))
  end
  local view = vim.wo[0][0]
  -- Wrapping would take the columns of the parse table apart.
  view.wrap, view.linebreak, view.breakindent = title ~= "table", true, true
  options.filetype = filetype or "grammar-ls"
  vim.keymap.set("n", "q", "<C-w>q", { buffer = buffer, desc = "Close" })
end

local function show_text(name, options, title, call, filetype)
  local buffer = grammar_buffer()
  run(buffer, name, options, function(result)
    show(buffer, title, result.text, call, filetype)
  end)
end

function M.sets(call)
  show_text("analyze", { show = { "sets" } }, "sets", call)
end

function M.table(call)
  show_text("analyze", { show = { "productions", "table" } }, "table", call)
end

function M.parse(call)
  if call.args ~= "" then
    return show_text("parse", { input = call.args }, "parse", call)
  end
  vim.ui.input({ prompt = "Input to parse: " }, function(input)
    if input then
      show_text("parse", { input = input }, "parse", call)
    end
  end)
end

function M.generate(call)
  show_text("generate", {}, "parser.py", call, "python")
end

function M.make_ll1(call)
  local buffer = grammar_buffer()
  run(buffer, "makeLL1", {}, function(result)
    -- The cursor stays in the grammar, where `u` undoes the rewrite.
    local window = vim.api.nvim_get_current_win()
    show(buffer, "make-ll1", result.text, call)
    vim.api.nvim_set_current_win(window)
  end)
end

function M.format()
  local buffer = grammar_buffer()
  local client, version = client_of(buffer), vim.b[buffer].changedtick
  if not client then
    return complain(NO_SERVER)
  end
  if require("grammar-ls.formats").is_markdown(buffer) then
    return complain("The fences of a Markdown document are not formatted.")
  end
  local params = {
    textDocument = { uri = vim.uri_from_bufnr(buffer) },
    options = { tabSize = 4, insertSpaces = true }, -- LSP requires them. The server has its own.
  }
  client:request("textDocument/formatting", params, function(err, edits)
    if err then
      complain(err.message)
    elseif vim.api.nvim_buf_is_loaded(buffer) and vim.b[buffer].changedtick == version then
      vim.lsp.util.apply_text_edits(edits, buffer, client.offset_encoding)
    end
  end, buffer)
end

local function write(path, text)
  local file, reason = io.open(path, "wb")
  local written = false
  if file then
    written, reason = file:write(text)
    written = file:close() and written
  end
  if not written then
    complain("Cannot write the report: " .. (reason or path))
  end
  return written
end

function M.report(call)
  local buffer, path = grammar_buffer(), call.fargs[1]
  if path and not call.bang and vim.uv.fs_stat(vim.fs.normalize(path)) then
    return complain(path .. " exists. Add ! to replace it.")
  end
  local target = path and vim.fs.abspath(vim.fs.normalize(path)) or vim.fn.tempname() .. ".html"
  run(buffer, "report", {}, function(result)
    if not write(target, result.text) then
      return
    end
    if path then
      return vim.notify("grammar-ls: Wrote " .. path)
    end
    local _, reason = vim.ui.open(target)
    if reason then
      return complain(("The report is in %s, but no browser opened: %s"):format(target, reason))
    end
    -- An opener that starts may still fail, or succeed with no browser in sight.
    vim.notify("grammar-ls: The report is in " .. target)
  end)
end

M.restart = server.restart

return M
