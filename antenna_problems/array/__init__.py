"""The array model: geometry, elements, patterns, masks and verified metrics."""
