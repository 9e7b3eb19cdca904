"""Finding a linkage, its kind and its dimensions, from what it should do."""
