"""A data set, its columns and their kinds; reading tables. Internal."""
