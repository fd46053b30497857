"""Triangles of any order for −∇·(k∇u) = f: shape functions, assembly and the sparse solve."""
