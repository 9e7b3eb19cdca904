"""Masses and loads; the forces that a motion takes, and the motion that forces give."""
