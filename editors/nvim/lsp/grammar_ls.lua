local server = require("grammar-ls.server")

---@type vim.lsp.Config
return {
  cmd = server.start,
  root_dir = server.root_dir,
  filetypes = require("grammar-ls.formats").FILETYPES,
  on_init = require("grammar-ls.formatter").restrict,
  handlers = {
    ["textDocument/publishDiagnostics"] = function(err, params, context)
      -- A late result for a buffer that has since got a name would bring its stand-in back.
      if require("grammar-ls.untitled").is_gone(params.uri) then
        return
      end
      vim.lsp.handlers[context.method](err, params, context)
      require("grammar-ls.status").refresh(context.client_id, params.uri)
    end,
  },
}
