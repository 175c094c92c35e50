-- What the Neovim tests share. A failed assertion makes `nvim -l` exit with an error.
_G.notes = {}

vim.notify = function(message)
  table.insert(notes, message)
end

function _G.wait(what, condition)
  assert(vim.wait(60000, condition, 20), ("no %s; notes: %s"):format(what, vim.inspect(notes)))
end

function _G.same(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect({ actual = actual, expected = expected }))
end

function _G.text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, false), "\n")
end

function _G.wait_for_note(text)
  wait("note with " .. text, function()
    return table.concat(notes):find(text, 1, true) ~= nil
  end)
end

function _G.wait_for_status(status)
  wait("status " .. status, function()
    return vim.b.grammar_ls_status == status
  end)
end

---Waits until a window shows a text, and returns its buffer.
function _G.wait_for_text(text)
  local found
  wait("window with " .. text, function()
    found = vim.iter(vim.api.nvim_list_wins()):map(vim.api.nvim_win_get_buf):find(function(buffer)
      return text_of(buffer):find(text, 1, true)
    end)
    return found ~= nil
  end)
  return found
end

function _G.open(name, text)
  vim.fn.writefile(vim.split(text, "\n"), name)
  vim.cmd.edit(name)
end

function _G.unnamed(text)
  vim.cmd.new()
  vim.fn.setline(1, text)
  vim.bo.filetype = "bnf"
  return vim.api.nvim_get_current_buf()
end
