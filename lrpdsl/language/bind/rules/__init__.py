"""Binding `track`, `require`, `cost` and `total`."""
