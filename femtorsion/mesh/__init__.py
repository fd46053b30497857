"""From a region to triangles that follow its exact curves; grading and refinement."""
