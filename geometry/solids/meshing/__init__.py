"""A mesher that measures its own chord error.

The kernel's mesher can miss its tolerance on spline faces, and is slower on them. Here each
edge is divided once, for both its faces, so the mesh closes by construction. Each face is then
triangulated in its parameter plane, and refined until it keeps to the tolerance.
"""
