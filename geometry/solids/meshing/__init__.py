"""A mesher that measures its own chord error.

The kernel's mesher misses its tolerance severalfold on spline faces, with more triangles. Here each
edge is divided once, for both its faces, so the mesh closes by construction. Each face is then
triangulated in its parameter plane, and refined until it keeps to the tolerance.
"""
