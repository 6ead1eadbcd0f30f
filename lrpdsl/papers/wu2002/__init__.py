"""The methods that `models/wu2002.lrp` chooses."""
