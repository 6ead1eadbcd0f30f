"""What the search keeps, and the smallest operations on it."""
