-- The buffers that the server attaches to.
local M = {}

M.OWN = { "bnf", "ebnf", "abnf", "peg" }

-- The format of each filetype that belongs to Neovim, or may belong to another plugin.
local FORMATS = {
  antlr4 = "antlr",
  bison = "yacc",
  coco = "coco",
  gbnf = "gbnf",
  lark = "lark",
  markdown = "markdown",
  yacc = "yacc",
}
M.FILETYPES = vim.list_extend(vim.tbl_keys(FORMATS), M.OWN)
M.SUFFIXES =
  { g4 = "antlr4", lark = "lark", atg = "coco", gbnf = "gbnf", ypp = "yacc", yacc = "yacc" }

local GRAMMAR_TAGS =
  vim.split("bnf ebnf abnf gbnf peg grammar yacc bison antlr antlr4 g4 lark coco atg", " ")
local NO_TAGS = { "", "text", "txt", "plain", "plaintext", "none" }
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
      if vim.list_contains(GRAMMAR_TAGS, tag) then
        return true
      end
      fence = signs and { signs = signs, tag = tag }
    elseif tag == "" and vim.startswith(signs, fence.signs) then
      fence = nil
    elseif vim.list_contains(NO_TAGS, fence.tag) then
      fence.defines = fence.defines or has_any(line, DEFINES)
      fence.chooses = fence.chooses or has_any(line, CHOOSES)
      if fence.defines and fence.chooses then
        return true
      end
    end
  end
  return false
end

function M.is_own(buffer)
  return vim.list_contains(M.OWN, vim.bo[buffer].filetype)
end

function M.is_markdown(buffer)
  return vim.bo[buffer].filetype == "markdown"
end

function M.is_wanted(buffer)
  local format = FORMATS[vim.bo[buffer].filetype]
  if format and vim.list_contains(vim.g.grammar_ls_disabled_formats or {}, format) then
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
