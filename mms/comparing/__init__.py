"""One result beside others: other methods, envy, differences, sweeps and the frontier."""
