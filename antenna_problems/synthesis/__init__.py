"""The parts that every problem is built from: controls, search grids and structured forms."""
