-- resolint for Neovim 0.11 or later. Copy this file to ~/.config/nvim/plugin/.

local extensions = {
  cnf = "dimacs",
  gcnf = "dimacs",
  dimacs = "dimacs",
  lrat = "lrat",
  lrup = "lrat",
  lpr = "lrat",
  lsr = "lrat",
  drat = "drat",
  drup = "drat",
  rup = "drat",
  dpr = "drat",
  pr = "drat",
  dsr = "drat",
  sr = "drat",
  frat = "frat",
  trace = "tracecheck",
  tracecheck = "tracecheck",
}
vim.filetype.add({ extension = extensions })

local function add_commands(client, buffer)
  local function run(command, ...)
    local arguments = { vim.uri_from_bufnr(buffer), ... }
    client:exec_cmd({ title = command, command = command, arguments = arguments }, { bufnr = buffer })
  end
  vim.api.nvim_buf_create_user_command(buffer, "ResolintPair", function(call)
    run("resolint.pair", vim.uri_from_fname(vim.fs.abspath(call.fargs[1])))
  end, { nargs = 1, complete = "file", desc = "Choose the formula of this proof" })
  vim.api.nvim_buf_create_user_command(buffer, "ResolintCheckFile", function()
    run("resolint.checkFile")
  end, { desc = "Check this file on disk" })
  vim.api.nvim_buf_create_user_command(buffer, "ResolintCompressFile", function()
    run("resolint.compressFile")
  end, { desc = "Compress this proof on disk to a new file" })
end

vim.lsp.config("resolint", {
  cmd = { "resolint", "lsp" },
  filetypes = { "dimacs", "lrat", "drat", "frat", "tracecheck" },
  root_markers = { "resolint.toml", ".git" },
  settings = { resolint = { autoCompress = false } },
  on_attach = function(client, buffer)
    vim.bo[buffer].commentstring = "c %s"
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    add_commands(client, buffer)
    vim.api.nvim_create_autocmd("DiagnosticChanged", {
      buffer = buffer,
      callback = function()
        vim.lsp.codelens.refresh({ bufnr = buffer })
      end,
    })
  end,
})
vim.lsp.enable("resolint")
