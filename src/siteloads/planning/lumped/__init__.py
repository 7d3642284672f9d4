"""Lumped load cases: a few weighted records that do the damage of them all."""
