-- Edits the two files that Neovim was given, and prints what the editor then shows.
local seen = {}

local function marked(count)
  vim.wait(60000, function() return #vim.diagnostic.get(0) == count end)
  return vim.tbl_map(function(each)
    return vim.api.nvim_buf_get_text(0, each.lnum, each.col, each.end_lnum, each.end_col, {})[1]
  end, vim.diagnostic.get(0))
end

local function fix(word, count)
  vim.fn.search(word)
  vim.lsp.buf.code_action({ apply = true })
  marked(count)
  return vim.api.nvim_get_current_line()
end

vim.cmd([[%s/in DccServiceFlag/ruling "é😀" in DccServceFlag/]])
seen.spec = marked(2)
seen.corrected = fix("DccServceFlag", 1)

vim.cmd("next!")
seen.data = marked(4)
seen.mended = fix("2013-02-13", 3)
vim.fn.search("20130213")
vim.lsp.buf.definition()
vim.wait(60000, function() return vim.bo.filetype == "flowcodec" end)
seen.defined = vim.fn.expand("<cword>")

io.stdout:write(vim.json.encode(seen))
vim.cmd("qall!")
