"""Draws a scene with OpenGL, to a window or to memory."""
