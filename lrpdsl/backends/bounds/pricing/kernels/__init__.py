"""Compiled code for pricing."""
