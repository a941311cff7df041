"""Numbers to shapes, in millimetres. Z is the shaft, and the eye opens toward +Z."""
