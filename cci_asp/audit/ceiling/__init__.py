"""The marks that the independences determine, and how many a pack finds. Internal."""
