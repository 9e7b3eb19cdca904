"""Motions as graphs, in the form of data that is yet to be drawn."""
