"""Help with writing specs: a language server, highlighting, a formatter and a first spec."""
