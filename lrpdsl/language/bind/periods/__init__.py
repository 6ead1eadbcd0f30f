"""Binding periods: the days or scenarios that share one network."""
