-- Another plugin's `:setfiletype` runs after these patterns, and does nothing if one has matched.
local function has_autocommand(suffix)
  return vim.fn.exists("#filetypedetect#BufRead#*." .. suffix) == 1
end

-- A pattern of negative priority is tried last, so Neovim and other plugins go first.
local patterns = {}
for filetype, format in pairs(require("grammar-ls.formats").BY_FILETYPE) do
  for _, suffix in ipairs(format.suffixes or {}) do
    for _, spelling in ipairs({ suffix, suffix:upper() }) do
      local function detect()
        return not has_autocommand(spelling) and filetype or nil
      end
      patterns[".*%." .. spelling] = { detect, { priority = -1000 } }
    end
  end
end
vim.filetype.add({ pattern = patterns })
