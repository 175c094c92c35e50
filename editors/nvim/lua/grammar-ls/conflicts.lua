-- The ranked list of conflicts, and the preview of a fix.
local ui = require("grammar-ls.ui")

local M = {}

M.KINDS = { "ambiguous", "fixable", "lookahead", "other" }

function M.list(call)
  local buffer, kind = ui.grammar_buffer(), call.fargs[1]
  if kind and not vim.list_contains(M.KINDS, kind) then
    return ui.complain("The kind must be one of " .. table.concat(M.KINDS, ", ") .. ".")
  end
  ui.run(buffer, "conflicts", {}, function(result)
    local items = {}
    for _, conflict in ipairs(result.conflicts) do
      if not kind or conflict.kind == kind then
        local needs = type(conflict.k) == "number" and (" (needs %d tokens)"):format(conflict.k)
        local line, column = ui.place(buffer, buffer, conflict.at)
        local text = ("%s: %s%s"):format(conflict.title, conflict.message, needs or "")
        table.insert(items, { bufnr = buffer, lnum = line + 1, col = column + 1, text = text })
      end
    end
    vim.fn.setqflist({}, " ", { title = "Grammar conflicts", items = items })
    if #items == 0 then
      return vim.notify(kind and "grammar-ls: No such conflicts." or "grammar-ls: No conflicts.")
    end
    vim.cmd(call.mods .. " copen")
  end)
end

local function preview(buffer, fix, call)
  ui.run(buffer, "preview", { fix = fix.id, rule = fix.rule, at = fix.at }, function(result)
    local lines = { result.title, result.summary }
    if type(result.warning) == "string" then
      table.insert(lines, result.warning)
    end
    vim.list_extend(lines, result.notes)
    vim.list_extend(lines, { "<CR> applies it, and q closes this.", "" })
    local shown = ui.show(buffer, "fix", vim.list_extend(lines, result.diff), call, "diff")
    vim.keymap.set("n", "<CR>", function()
      -- The server refuses it if the grammar has changed since.
      ui.run(buffer, "refactor", result.action, function()
        if vim.api.nvim_buf_is_valid(shown) then
          vim.api.nvim_buf_delete(shown, {})
        end
      end)
    end, { buffer = shown, desc = "Apply the fix" })
  end)
end

function M.fix(call)
  local buffer = ui.grammar_buffer()
  local client, window = ui.client_of(buffer), vim.fn.bufwinid(buffer)
  local at = client
      and window > 0
      and vim.lsp.util.make_position_params(window, client.offset_encoding).position
    or { line = 0, character = 0 }
  ui.run(buffer, "conflicts", { position = { at.line, at.character } }, function(result)
    local fixes = {}
    for _, conflict in ipairs(result.conflicts) do
      for _, fix in ipairs(conflict.fixes) do
        local title = ("%s (line %d)"):format(fix.title, conflict.at[1] + 1)
        table.insert(fixes, { id = fix.id, title = title, rule = conflict.rule, at = conflict.at })
      end
    end
    if result.canMakeLL1 then
      table.insert(fixes, { id = "make-ll1", title = "Make LL(1): rewrite the whole grammar" })
    end
    if #fixes == 0 then
      return vim.notify("grammar-ls: There is no fix here.")
    end
    local options = {
      prompt = "Fix to preview",
      format_item = function(fix)
        return fix.title
      end,
    }
    vim.ui.select(fixes, options, function(fix)
      if fix then
        preview(buffer, fix, call)
      end
    end)
  end)
end

return M
