"""The algorithms that the five papers compare against."""
