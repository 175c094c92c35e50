vim.cmd.runtime("ftplugin/bnf.lua")
