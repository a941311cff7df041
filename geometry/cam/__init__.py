"""What milling, measuring and CFD programs need to know of the shapes."""
