"""Recipes that are kept only to reproduce a paper. No default uses them."""
