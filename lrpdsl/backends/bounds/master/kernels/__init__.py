"""Compiled code for the master's rows."""
