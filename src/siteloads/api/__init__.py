"""The public functions that join the science to the formats."""
