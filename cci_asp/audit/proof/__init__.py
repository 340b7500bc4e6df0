"""The bounded prover. Internal."""
