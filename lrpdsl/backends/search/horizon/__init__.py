"""The search over several periods: one network, and the routes of each block."""
