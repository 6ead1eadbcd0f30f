"""From a spec's text to its settings, whose values are expression trees."""
