"""Every independence model of a few variables, and the checks that go through them. Internal."""
