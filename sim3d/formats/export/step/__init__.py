"""STEP (ISO 10303-214): a named, coloured assembly of exact solids."""
