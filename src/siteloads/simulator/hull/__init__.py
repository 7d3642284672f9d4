"""The sea, and its loads on the hull."""
