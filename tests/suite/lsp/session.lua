-- What a user does in Neovim, with main.mar open. It prints what it sees.

---@param condition fun(): boolean
local function wait_until(condition)
  assert(vim.wait(120000, condition, 10), "the server did not answer")
end

local function session()
  local main = vim.api.nvim_get_current_buf()
  wait_until(function() return #vim.diagnostic.get(main) > 0 end)
  local found = vim.diagnostic.get(main)[1]
  io.write(("error %d:%s\n"):format(found.lnum + 1, found.code))

  vim.fn.search("SIZE/2")
  vim.lsp.buf.definition()
  wait_until(function() return vim.api.nvim_get_current_buf() ~= main end)
  io.write(("definition %s:%d\n"):format(vim.fn.expand("%:t"), vim.fn.line(".")))

  vim.cmd("s/256/254/")
  wait_until(function() return #vim.diagnostic.get(main) == 0 end)
  io.write(("errors %d\n"):format(#vim.diagnostic.get()))

  vim.lsp.buf.rename("WIDTH")
  wait_until(function() return vim.fn.getline(2) == "WIDTH = 254" end)
  vim.cmd("silent wall")
end

vim.o.hidden = true
local succeeded, reason = pcall(session)
if not succeeded then
  io.stderr:write(reason)
end
vim.cmd(succeeded and "qall!" or "cquit")
