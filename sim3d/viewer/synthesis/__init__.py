"""Finding a linkage for a curve that is sketched with the mouse."""
