-- The `:Grammar...` commands. Each takes the table that Neovim passes to a user command.
local conflicts = require("grammar-ls.conflicts")
local input = require("grammar-ls.input")
local programs = require("grammar-ls.programs")
local server = require("grammar-ls.server")
local ui = require("grammar-ls.ui")

local complain, grammar_buffer, run, show = ui.complain, ui.grammar_buffer, ui.run, ui.show

local M = {}

local SOURCES = {
  guess = "guessed",
  default = "default",
  file = "set in this file",
  project = "set in grammar-ls.toml",
  editor = "set in the editor",
}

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
  local buffer, current = grammar_buffer(), vim.api.nvim_get_current_buf()
  local function parse(text)
    if text then
      vim.b[buffer].grammar_ls_input = text
      show_text("parse", { input = text, start = vim.b[buffer].grammar_ls_start }, "parse", call)
    end
  end
  if call.args ~= "" then
    parse(call.args)
  elseif call.range > 0 then
    parse(table.concat(vim.api.nvim_buf_get_lines(0, call.line1 - 1, call.line2, false), "\n"))
  elseif input.is_input(current) then
    parse(input.text_of(current))
  else
    vim.ui.input({ prompt = "Input to parse: " }, parse)
  end
end

function M.start(call)
  local buffer, rule = grammar_buffer(), call.args ~= "" and call.args or nil
  -- The server refuses a parse from a rule that it does not know.
  run(buffer, "view", { part = "trace", input = "", start = rule }, function()
    vim.b[buffer].grammar_ls_start = rule
    vim.notify("grammar-ls: Parses start at " .. (rule or "the grammar's start symbol") .. ".")
    input.reparse_all()
  end)
end

local function save_test(call, accept)
  local buffer, current = grammar_buffer(), vim.api.nvim_get_current_buf()
  local options = { accept = accept, input = vim.b[buffer].grammar_ls_input }
  if call.args ~= "" then
    options.input = call.args
  elseif vim.b[buffer].grammar_ls_start then
    return complain("A test runs from the grammar's own start rule. Go back with :GrammarStart.")
  elseif input.is_input(current) then
    options.input, options.path = input.text_of(current), vim.api.nvim_buf_get_name(current)
  elseif not options.input then
    return complain("Give an input, or parse one first.")
  end
  run(buffer, "addExample", options, function(result)
    vim.notify(("grammar-ls: Added `%s` at line %d."):format(result.comment, result.line + 1))
  end)
end

function M.accept(call)
  save_test(call, true)
end

function M.reject(call)
  save_test(call, false)
end

local function show_reading(buffer, call, cursor)
  run(buffer, "view", { part = "reading" }, function(reading)
    local lines = { "Change one with :GrammarSetting KEY=VALUE.", reading.classes }
    for _, section in ipairs(reading.sections) do
      vim.list_extend(lines, { "", section.title })
      for _, each in ipairs(section.settings) do
        local note = vim.trim(("%s (%s)"):format(each.meaning, SOURCES[each.source]))
        table.insert(lines, ("  %-26s %s"):format(each.key .. "=" .. each.value, note))
      end
    end
    local function add(title, items, more, word)
      vim.list_extend(lines, #items > 0 and { "", title } or {})
      vim.list_extend(lines, vim.tbl_map(word, items))
      vim.list_extend(lines, more > 0 and { ("  and %d more"):format(more) } or {})
    end
    add("Token rules", reading.tokens, reading.moreTokens, function(token)
      return ("  %-26s %s"):format(token.label, token.pattern)
    end)
    add("Skipped text", reading.skipped, reading.moreSkipped, function(part)
      return ("  line %d: %s"):format(part.at[1] + 1, part.text)
    end)
    show(buffer, "reading", lines, call, nil, cursor)
  end)
end

function M.reading(call)
  show_reading(grammar_buffer(), call)
end

function M.setting(call)
  local buffer = grammar_buffer()
  local key, value = call.args:match("^([^=%s]+)%s*=?(.*)$")
  run(buffer, "set", { key = key or call.args, value = value or "" }, function()
    if ui.window_of("reading") then
      show_reading(buffer, call, { stays = true })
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
    show(buffer, "make-ll1", result.text, call, nil, { stays = true })
  end)
end

function M.format()
  local buffer = grammar_buffer()
  local client, version = ui.client_of(buffer), vim.b[buffer].changedtick
  if not client then
    return complain(ui.NO_SERVER)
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

local function write(what, path, text)
  local file, reason = io.open(path, "wb")
  local written = false
  if file then
    written, reason = file:write(text)
    written = file:close() and written
  end
  if not written then
    complain(("Cannot write the %s: %s"):format(what, reason or path))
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
    if not write("report", target, result.text) then
      return
    end
    if path then
      return vim.notify("grammar-ls: Wrote " .. path)
    end
    local reason = programs.open(target)
    if reason then
      return complain(("The report is in %s, but no browser opened: %s"):format(target, reason))
    end
    -- An opener that starts may still fail, or succeed with no browser in sight.
    vim.notify("grammar-ls: The report is in " .. target)
  end)
end

function M.diagrams(call)
  local folder = vim.fs.abspath(vim.fs.normalize(call.args))
  run(grammar_buffer(), "diagrams", {}, function(result)
    for _, file in ipairs(result.files) do
      if not call.bang and vim.uv.fs_stat(vim.fs.joinpath(folder, file.name)) then
        return complain(file.name .. " exists. Add ! to replace it.")
      end
    end
    pcall(vim.fn.mkdir, folder, "p") -- If it fails, so does the first file, with the cause.
    for _, file in ipairs(result.files) do
      if not write("diagram", vim.fs.joinpath(folder, file.name), file.text) then
        return
      end
    end
    vim.notify(("grammar-ls: Wrote %d SVG files to %s"):format(#result.files, call.args))
  end)
end

M.conflicts, M.fix, M.input = conflicts.list, conflicts.fix, input.open
M.restart = server.restart

return M
