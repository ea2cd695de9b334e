"""An expression graph, its derivatives and its machine code. It knows no chemistry."""
