"""The rule language: its vocabulary; parsing, checking and linking; packs. Internal."""
