"""Cases, sweeps and sheets as blocks of states."""
