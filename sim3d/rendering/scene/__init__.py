"""A machine as actors, with its camera and overlays."""
