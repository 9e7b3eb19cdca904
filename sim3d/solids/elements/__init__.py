"""Machine elements, a module for each, which planar and spatial layouts both use."""
