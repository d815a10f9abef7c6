-- Fixes findings and walks through others in headless Neovim. run.sh starts it.

vim.deprecate = function(name) error(name .. " is deprecated") end

local function wait_for(what, find)
  assert(vim.wait(60000, function() return find() and true or false end, 20), "timed out waiting for " .. what)
  return find()
end

local function diagnostic_with(code)
  return vim.iter(vim.diagnostic.get(0)):find(function(diagnostic) return diagnostic.code == code end)
end

local function fix(file, code, title)
  vim.cmd.edit(file)
  local diagnostic = wait_for(code, function() return diagnostic_with(code) end)
  vim.api.nvim_win_set_cursor(0, { diagnostic.lnum + 1, diagnostic.col })
  vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.title == title end })
  wait_for("the edit", function() return vim.bo.modified end)
  wait_for(code .. " to go", function() return not diagnostic_with(code) end)
  vim.cmd("silent wall")
  local check = vim.system({ "resolint", "check", "pigeons.cnf", "pigeons.lrat" }):wait()
  assert(check.code == 0 and check.stdout:find("s VERIFIED"), check.stdout .. check.stderr)
  io.write("Neovim: fixed ", code, ", and the saved files are verified\n")
end

fix("pigeons.cnf", "redundant-clause", "Remove redundant clause and update pigeons.lrat")
assert(vim.list_contains(vim.fn.readfile("pigeons.cnf"), "p cnf 7 9"))
assert(vim.list_contains(vim.fn.readfile("pigeons.lrat"), "10 2 4 0 1 4 2 0"))

fix("pigeons.lrat", "redundant-resolution", "Remove redundant resolution")
assert(not vim.list_contains(vim.fn.readfile("pigeons.lrat"), "10 2 4 0 1 4 2 0"))

vim.cmd.edit("big.lrat")
wait_for("the findings", function() return diagnostic_with("more-findings") and #vim.lsp.get_clients({ bufnr = 0 }) > 0 end)
vim.cmd("ResolintPrevious")
wait_for("the last finding", function() return vim.fn.line(".") > 1000 and #vim.diagnostic.get(0, { lnum = vim.fn.line(".") - 1 }) > 0 end)
io.write("Neovim: went to the last finding\n")

local client = assert(vim.lsp.get_clients({ name = "resolint" })[1])
client:stop()
wait_for("the server to exit", function() return not vim.lsp.get_client_by_id(client.id) end)
