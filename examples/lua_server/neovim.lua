-- Run by tests.rs inside Neovim, on a file whose second line has a comma: removes it, and has the server put it back.

local function wait_for(description, condition)
  assert(vim.wait(30000, condition, 10), "no " .. description)
end

local function get_second_line()
  return vim.api.nvim_buf_get_lines(0, 1, 2, true)[1]
end

local function run()
  local id = vim.lsp.start_client({ cmd = { vim.env.SERVER } })
  vim.lsp.buf_attach_client(0, id)
  wait_for("response to initialize", function()
    local client = vim.lsp.get_client_by_id(id)
    return client and client.initialized
  end)

  local comma = get_second_line():find(",") - 1
  vim.api.nvim_buf_set_text(0, 1, comma, 1, comma + 1, { "" })
  wait_for("diagnostic", function() return #vim.diagnostic.get(0) == 1 end)
  local diagnostic = vim.diagnostic.get(0)[1]
  assert(diagnostic.lnum == 1 and diagnostic.col == comma + 1, vim.inspect(diagnostic))

  vim.api.nvim_win_set_cursor(0, { 2, diagnostic.col })
  local params = vim.lsp.util.make_range_params()
  params.context = { diagnostics = {} }
  local fixes = vim.lsp.buf_request_sync(0, "textDocument/codeAction", params, 30000)[id].result
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, "utf-16")
  wait_for("end of the diagnostic", function() return #vim.diagnostic.get(0) == 0 end)
  io.stdout:write("repaired: " .. get_second_line() .. "\n")
end

local has_passed, failure = pcall(run)
if not has_passed then
  io.stderr:write(tostring(failure) .. "\n")
end
vim.cmd(has_passed and "quitall!" or "cquit!")
