image: { width: 12, height: 8, samples: 4096 }
noise: improved
background: 0.8
objects:
  - { shape: sphere, material: { color: 0.5 + 0.3 * noise(3 * p) } }
