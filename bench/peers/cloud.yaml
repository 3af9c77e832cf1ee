# The same work as cloud.py: five octaves of Perlin's noise in a ball, under a sun and an even sky, with 16 bounces.
version: 2
image: { width: 640, height: 360, samples: 32, bounces: 16 }
camera: { position: [0, 0, 5], target: [0, 0, 0], fov: 36 }
background: 0.3
lights:
  - { type: sun, from: [-4, 6, 3], intensity: 3, angle: 0.5 }
noise: improved
let:
  billows: 0.7 * fbm(2 * p, 5)
  # The benchmark sets billows to this, which both renderers work out alike.
  waves: 0.3 * sin(5 * p.x) * sin(4 * p.y) * cos(6 * p.z)
objects:
  - shape: box
    size: 3.2
    volume: { density: 12 * saturate(5 * (1.1 - length(p) + billows)), color: 0.95, anisotropy: 0.5 }
