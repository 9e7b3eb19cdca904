"""MJCF, the model format of the MuJoCo simulator."""
