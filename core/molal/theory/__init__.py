"""What a provider is, and what it is given."""
