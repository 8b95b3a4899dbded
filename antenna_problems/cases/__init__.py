"""The papers' cases: one family of pymoo problems in each file, and the catalogue of their names."""
