# 10,000 rocks of one shape, each with its own place, turn, size and piece of stone.
version: 2
image: { width: 64, height: 36, samples: 1 }
objects:
  - shape: icosphere
    subdivisions: 4
    copies: 10000
    displace: 0.4 * fbm(p, 4)
    scale: 0.1 + 0.3 * random
    rotate: 360 * hash3(random)
    translate: (hash3(index) - 0.5) * vec3(60, 0, 60)
    material: { preset: granite, seed: index }
