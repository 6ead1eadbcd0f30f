"""The methods that `models/nikbakhsh2010.lrp` chooses."""
