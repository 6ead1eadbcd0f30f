"""`lrpc lsp`. `protocol` takes the messages, and `session` runs the checks."""
