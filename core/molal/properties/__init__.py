"""Each property, once, on a block of states."""
