"""The methods that `models/ozyurt2007.lrp` chooses."""
