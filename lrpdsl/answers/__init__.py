"""The questions that follow a plan: what it saves, why these depots, and what would change it."""
