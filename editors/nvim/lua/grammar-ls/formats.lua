-- The buffers that the server attaches to.
local M = {}

local generated = require("grammar-ls.generated")

local BNF = { commentstring = "# %s", comments = "b:#,://,b:;,b:--" }
local SEMICOLON = { commentstring = "; %s", comments = ":;" }

-- A filetype with a `name`, by which it can be disabled, belongs to Neovim or may belong to another
-- plugin. The others are this plugin's own.
M.BY_FILETYPE = vim.tbl_extend("error", generated.filetypes, {
  bnf = { suffixes = { "bnf" }, comment_style = BNF },
  ebnf = { suffixes = { "ebnf" }, comment_style = BNF },
  abnf = { suffixes = { "abnf" }, comment_style = SEMICOLON },
  peg = { suffixes = { "peg" }, comment_style = BNF },
  markdown = { name = "markdown" },
})
M.FILETYPES = vim.tbl_keys(M.BY_FILETYPE)

local DEFINES = { "[=:]", "%->", "<%-", "→", "⟶", "←", "⟵" }
local CHOOSES = { "::=", "|", "%s/%s", "=/", "%%x" }

local function has_any(line, patterns)
  return vim.iter(patterns):any(function(pattern)
    return line:find(pattern) ~= nil
  end)
end

local function fence_on(line)
  local signs, info = line:match("^[%s>*+%d.)-]*(```+)([^`]*)$")
  if not signs then
    signs, info = line:match("^[%s>*+%d.)-]*(~~~+)(.*)")
  end
  return signs, info and info:match("^%s*{?%.?([%w_+-]*)"):lower()
end

-- To attach changes `K`, 'omnifunc' and more, which a README must be spared.
local function may_hold_grammar(buffer)
  local fence
  for _, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, -1, false)) do
    local signs, tag = fence_on(line)
    if not fence then
      if vim.list_contains(generated.fences.grammar, tag) then
        return true
      end
      fence = signs and { signs = signs, tag = tag }
    elseif tag == "" and vim.startswith(signs, fence.signs) then
      fence = nil
    elseif vim.list_contains(generated.fences.plain, fence.tag) then
      fence.defines = fence.defines or has_any(line, DEFINES)
      fence.chooses = fence.chooses or has_any(line, CHOOSES)
      if fence.defines and fence.chooses then
        return true
      end
    end
  end
  return false
end

local function format_of(buffer)
  return M.BY_FILETYPE[vim.bo[buffer].filetype]
end

local function is_disabled(format)
  return format ~= nil and vim.list_contains(vim.g.grammar_ls_disabled_formats or {}, format.name)
end

function M.is_own(buffer)
  local format = format_of(buffer)
  return format ~= nil and format.name == nil
end

---@return { commentstring: string, comments: string }?
function M.comment_style(buffer)
  local format = format_of(buffer)
  return format and not is_disabled(format) and format.comment_style or nil
end

function M.is_markdown(buffer)
  return vim.bo[buffer].filetype == "markdown"
end

function M.is_wanted(buffer)
  if is_disabled(format_of(buffer)) then
    return false
  end
  if not M.is_markdown(buffer) then
    return true
  end
  -- The server knows Markdown by these suffixes, and would read any other file whole.
  local suffix = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":e"):lower()
  return (suffix == "md" or suffix == "markdown") and may_hold_grammar(buffer)
end

return M
