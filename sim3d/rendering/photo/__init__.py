"""Photographs: the scene path-traced by Mitsuba, and cleaned of noise by Open Image Denoise."""
