vim.filetype.add({ extension = { bnf = "bnf", ebnf = "ebnf", abnf = "abnf", peg = "peg" } })

-- A pattern of negative priority is tried last, so Neovim and other plugins go first.
local patterns = {}
for suffix, filetype in pairs(require("grammar-ls.formats").SUFFIXES) do
  for _, spelling in ipairs({ suffix, suffix:upper() }) do
    patterns[".+%." .. spelling] = { filetype, { priority = -1000 } }
  end
end
vim.filetype.add({ pattern = patterns })
