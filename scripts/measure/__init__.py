"""What `scripts/bench` and `scripts/corpus` are made of."""
