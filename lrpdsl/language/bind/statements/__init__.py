"""The statements other than tables."""
