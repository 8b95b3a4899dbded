"""pymoo's own algorithms, with checked parameters and an exact budget."""
