"""A model resolved: providers, parameters, the mixing rule, and the kernel made of them."""
