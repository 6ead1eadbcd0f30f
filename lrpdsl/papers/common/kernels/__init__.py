"""The papers' compiled steps. They edit routes, and leave all pricing to the search's kernels."""
