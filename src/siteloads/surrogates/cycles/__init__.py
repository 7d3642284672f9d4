"""A surrogate of the load cycles themselves, for damage laws that are chosen after training."""
