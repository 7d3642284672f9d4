"""The lines: their catenaries and their dynamics."""
