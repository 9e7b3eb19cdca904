"""Boundary representations from the records of solids, by build123d and OpenCascade."""
