"""What rules mean, by interpreting their trees. Nothing here reads the lowering."""
