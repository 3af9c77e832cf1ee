version: 2
image: { width: 12, height: 8, samples: 4096 }
objects:
  - shape: union
    of: [{ shape: sphere, radius: 4, scale: 0.25, material: { bump: 0.1 * sin(4 * p.y) } }]
