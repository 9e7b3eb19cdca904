"""Questions about a design."""
