"""Changes to a solution: dissolving a solid in it, and mixing it with others."""
