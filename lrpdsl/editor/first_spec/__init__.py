"""`lrpc init`: a first spec, guessed from the headings and cells of a user's tables."""
