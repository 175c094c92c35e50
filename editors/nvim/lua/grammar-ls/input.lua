-- A buffer that is parsed again whenever it or its grammar changes, with its tree beside it.
local ui = require("grammar-ls.ui")

local M = {}

local NAMESPACE = vim.api.nvim_create_namespace("grammar-ls.input")
local PAUSE_MS = 200
local MAX_INDENT = 40 -- Levels.

local reparsers = {} -- By input buffer.

---The text as it would be written to its file.
function M.text_of(buffer)
  local options = vim.bo[buffer]
  local newline = options.fileformat == "dos" and "\r\n" or "\n"
  local text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), newline)
  return options.buftype == "" and options.endofline and text ~= "" and text .. newline or text
end

function M.is_input(buffer)
  return reparsers[buffer] ~= nil
end

function M.reparse_all()
  for _, reparse in pairs(reparsers) do
    reparse()
  end
end

local function token_line(trace, token)
  local text, kind = trace.tokens[token], trace.kinds[token]
  return kind and kind ~= text and ("%s  (%s)"):format(text, kind ~= "" and kind or "no token")
    or text
end

---Adds the tree, with a chain of only children on one line. `links` leads from lines to places.
local function add_tree(trace, lines, links)
  local tree, children, depths, token = trace.tree, {}, { [-1] = -1 }, 1
  for _, parent in ipairs(tree.parents) do
    children[parent] = (children[parent] or 0) + 1
  end
  for i, node in ipairs(tree.nodes) do
    local production, parent = tree.productions[node + 1], tree.parents[i]
    if production and parent >= 0 and children[parent] == 1 then
      depths[i - 1] = depths[parent]
      lines[#lines] = lines[#lines] .. " › " .. production.label
    else
      depths[i - 1] = depths[parent] + 1
      local label = production and production.label or token_line(trace, token)
      table.insert(lines, ("  "):rep(math.min(depths[i - 1], MAX_INDENT)) .. label)
    end
    links[#lines] = { text = trace.ranges[token], rule = production and production.at }
    token = production and token or token + 1
  end
end

local function add_tokens(trace, lines, links)
  for token, range in ipairs(trace.ranges) do
    table.insert(lines, ("line %d: %s"):format(range[1] + 1, token_line(trace, token)))
    links[#lines] = { text = range }
  end
end

local function show_tree(grammar, input, trace, call)
  local lines, links = vim.list_extend({ trace.summary }, trace.notes), {}
  table.insert(lines, "")
  local add = trace.accepted == true and #trace.tree.nodes > 0 and add_tree or add_tokens
  add(trace, lines, links)
  local shown = ui.show(grammar, "tree", lines, call, nil, { stays = true })
  vim.bo[shown].shiftwidth = 2
  local function map(key, target, field, description)
    vim.keymap.set("n", key, function()
      local range = (links[vim.fn.line(".")] or {})[field]
      if range and vim.api.nvim_buf_is_loaded(target) then
        ui.jump(target, ui.place(grammar, target, range))
      end
    end, { buffer = shown, desc = description })
  end
  map("<CR>", input, "text", "Go to the text")
  map("gd", grammar, "rule", "Go to the production")
end

local function mark_fault(grammar, input, trace)
  local ambiguity = type(trace.ambiguity) == "table" and trace.ambiguity
  local range = type(trace.error) == "table" and trace.error or ambiguity and ambiguity.at
  local found = {}
  if range then
    local fault = { source = "grammar-ls", message = ambiguity and ambiguity.text or trace.summary }
    fault.severity = ambiguity and vim.diagnostic.severity.WARN or vim.diagnostic.severity.ERROR
    fault.lnum, fault.col = ui.place(grammar, input, range)
    fault.end_lnum, fault.end_col = ui.place(grammar, input, { range[3], range[4] })
    found = { fault }
  end
  vim.diagnostic.set(NAMESPACE, input, found)
end

local function watch(grammar, input, call)
  local turn, is_shown = 0, false
  local function reparse()
    turn = turn + 1
    local this_turn = turn
    local function is_current()
      return this_turn == turn
        and vim.api.nvim_buf_is_loaded(input)
        and vim.api.nvim_buf_is_loaded(grammar)
    end
    vim.defer_fn(function()
      if not is_current() then
        return
      end
      local start = vim.b[grammar].grammar_ls_start
      local options = { part = "trace", input = M.text_of(input), start = start }
      ui.run(grammar, "view", options, function(trace)
        if not is_current() then
          return
        end
        mark_fault(grammar, input, trace)
        -- A window that the user has closed stays closed.
        if not is_shown or ui.window_of("tree") then
          is_shown = true
          show_tree(grammar, input, trace, call)
        end
      end)
    end, PAUSE_MS)
  end

  reparsers[input] = reparse
  for _, buffer in ipairs({ grammar, input }) do
    vim.api.nvim_buf_attach(buffer, false, {
      on_lines = function()
        if reparsers[input] ~= reparse then
          return true -- Detaches.
        end
        reparse()
      end,
      on_reload = reparse,
      on_detach = function()
        if reparsers[input] == reparse then
          reparsers[input] = nil
        end
      end,
    })
  end
  reparse()
end

function M.open(call)
  local grammar, path = ui.grammar_buffer(), call.fargs[1]
  if not ui.client_of(grammar) then
    return ui.complain(ui.NO_SERVER)
  end
  if M.is_input(vim.api.nvim_get_current_buf()) and not path then
    return watch(grammar, vim.api.nvim_get_current_buf(), call) -- Brings the tree back.
  end
  local input = path and vim.fn.bufadd(vim.fs.normalize(path))
    or vim.api.nvim_create_buf(true, true)
  if input == grammar then
    return ui.complain("That is the grammar itself.")
  end
  vim.fn.bufload(input)
  vim.bo[input].buflisted, vim.b[input].grammar_ls_source = true, grammar
  ui.jump(input, 0, 0, call.mods)
  watch(grammar, input, call)
end

return M
