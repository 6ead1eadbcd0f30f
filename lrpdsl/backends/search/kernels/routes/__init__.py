"""Editing one route, and measuring it."""
