"""The wind, the blades and the controller."""
