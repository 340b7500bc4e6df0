"""The record of a run, its wording and its queries. `Result` stands above them. Internal."""
