"""A machine as one web page: its data, and the player in `player/` that draws it."""
