"""Many runs: sweeps and benchmark sets, in local processes or on a cluster."""
