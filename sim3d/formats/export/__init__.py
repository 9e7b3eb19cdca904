"""Parts and motions as files for other programs."""
