-- For Neovim 0.10 or later. Copy this file into ~/.config/nvim/plugin/.
vim.filetype.add({ extension = { flow = "flowcodec", upgrade = "flowcodec" } })

-- A data file is known by its content and may have no file type, so the server is shown every file.
vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, {
  callback = function(event)
    local root = vim.fs.root(event.buf, { "pyproject.toml", ".git" })
    local own = root and root .. "/.venv/bin/flowcodec"
    local command = own and vim.fn.executable(own) == 1 and own or "flowcodec"
    if vim.fn.executable(command) == 1 then
      vim.lsp.start({ name = "flowcodec", cmd = { command, "lsp" }, root_dir = root }, { bufnr = event.buf })
    end
  end,
})
