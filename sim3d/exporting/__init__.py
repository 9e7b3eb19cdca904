"""`sim3d.export`: its options, and which writer a file's name chooses."""
