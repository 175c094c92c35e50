"""The search for a sentence with two parse trees."""
