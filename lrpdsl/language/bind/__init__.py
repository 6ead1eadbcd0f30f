"""From the settings of a spec and the files that it uses to a checked `Problem`."""
