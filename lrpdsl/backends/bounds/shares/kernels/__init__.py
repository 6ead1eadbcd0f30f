"""Compiled code for the shares."""
