"""The methods that `models/hosseinabadi2017.lrp` chooses."""
