"""The search for routes of negative reduced cost."""
