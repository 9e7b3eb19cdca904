"""What gives a picture depth: materials, edge lines, darkened creases and shadows."""
