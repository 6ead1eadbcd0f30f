"""A language for location-routing problems, with checked plans and proved bounds."""
