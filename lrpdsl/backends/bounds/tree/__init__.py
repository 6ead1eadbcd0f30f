"""Column generation at each node, and the branching between nodes."""
