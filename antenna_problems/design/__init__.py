"""An engineer's own array and requirements, as a problem built from the same parts as the cases."""
