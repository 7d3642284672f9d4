"""What to simulate: designs, active learning and lumped load cases."""
