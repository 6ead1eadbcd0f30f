"""The methods that `models/setak2014.lrp` chooses."""
