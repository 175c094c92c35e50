"""Offers the transformations of `refactor` on a snapshot, and carries them out."""
