"""The pages of the other studies, one module for each."""
