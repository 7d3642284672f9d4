"""What the cycles of a whole site do: to the soil around an anchor, and under any S-N curve."""
