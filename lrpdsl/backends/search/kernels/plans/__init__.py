"""The prices, supply and totals of a whole plan, and keeping or undoing an edit."""
