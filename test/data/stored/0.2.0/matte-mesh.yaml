version: 2
image: { width: 12, height: 8, samples: 4096 }
background: 0.8
objects:
  - { shape: mesh, file: cube.obj, rotate: [0, 20 + 90 * time, 0], material: { color: 0.6 } }
  - { shape: sphere, translate: [1, 1, 0], material: { color: 0.2 + abs(noise(3 * p)) } }
