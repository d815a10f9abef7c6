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
  model = "sat-model",
  solution = "sat-model",
}
vim.filetype.add({ extension = extensions })

local function run(client, buffer, command, ...)
  local arguments = { vim.uri_from_bufnr(buffer), ... }
  -- The server has told the user of an error that it marks as shown.
  local function on_answer(failure)
    if failure and not (type(failure.data) == "table" and failure.data.shown) then
      vim.notify(failure.message, vim.log.levels.ERROR)
    end
  end
  client:request("workspace/executeCommand", { command = command, arguments = arguments }, on_answer, buffer)
end

local function add_commands(client, buffer)
  local function add(name, description, command, arguments, options)
    vim.api.nvim_buf_create_user_command(buffer, "Resolint" .. name, function(call)
      run(client, buffer, command, unpack(arguments and arguments(call) or {}))
    end, vim.tbl_extend("error", { desc = description }, options or {}))
  end
  local function from_cursor(is_backwards)
    return function()
      return { vim.lsp.util.make_position_params(0, client.offset_encoding).position, is_backwards }
    end
  end
  add("Pair", "Choose the formula of this proof", "resolint.pair", function(call)
    return { vim.uri_from_fname(vim.fs.abspath(call.fargs[1])) }
  end, { nargs = 1, complete = "file" })
  add("CheckFile", "Check this file on disk", "resolint.checkFile")
  add("CompressFile", "Compress this proof on disk to a new file, in its format or the given one", "resolint.compressFile",
    function(call) return call.fargs end, { nargs = "?" })
  add("Backbone", "List the forced variables", "resolint.backbone")
  add("Diff", "Compare the meaning with the saved file", "resolint.diff")
  add("Next", "Go to the next finding", "resolint.goToFinding", from_cursor(false))
  add("Previous", "Go to the previous finding", "resolint.goToFinding", from_cursor(true))
end

-- The findings and inlay hints in view are then never the ones left out.
local function follow_view(client, buffer, group)
  local function tell()
    local ranges = vim.tbl_map(function(window)
      local first, last = vim.fn.line("w0", window), vim.fn.line("w$", window)
      return { start = { line = first - 1, character = 0 }, ["end"] = { line = last, character = 0 } }
    end, vim.fn.win_findbuf(buffer))
    if #ranges > 0 and not client:is_stopped() then
      run(client, buffer, "resolint.view", ranges)
    end
  end
  vim.api.nvim_create_autocmd({ "WinScrolled", "BufWinEnter" }, { group = group, buffer = buffer, callback = tell })
  tell()
end

local function show_lenses(buffer, group)
  if vim.lsp.codelens.enable then
    return vim.lsp.codelens.enable(true, { bufnr = buffer })
  end
  vim.api.nvim_create_autocmd({ "DiagnosticChanged", "CursorHold" }, {
    group = group,
    buffer = buffer,
    callback = function()
      vim.lsp.codelens.refresh({ bufnr = buffer })
    end,
  })
end

vim.lsp.config("resolint", {
  cmd = { "resolint", "lsp" },
  filetypes = { "dimacs", "lrat", "drat", "frat", "tracecheck", "sat-model" },
  root_markers = { "resolint.toml", ".git" },
  settings = { resolint = { autoCompress = false } },
  on_attach = function(client, buffer)
    vim.bo[buffer].commentstring = "c %s"
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    add_commands(client, buffer)
    local group = vim.api.nvim_create_augroup("resolint-" .. buffer, {})
    follow_view(client, buffer, group)
    show_lenses(buffer, group)
  end,
})
vim.lsp.enable("resolint")
