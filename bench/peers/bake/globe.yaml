# The same work as ../bake.py: five octaves of Perlin's noise, on a ball with UVs that the benchmark writes.
version: 2
noise: improved
objects:
  - shape: mesh
    file: ../../../build/bench/globe.obj
    material:
      color: 0.5 + 0.25 * fbm(4 * p, 5)
