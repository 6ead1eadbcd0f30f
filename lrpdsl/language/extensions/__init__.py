"""Loading the variants and stages that a caller adds."""
