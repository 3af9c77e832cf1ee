version: 2
image: { width: 12, height: 8, samples: 4096 }
let: { PI: 1 }
objects:
  - { shape: sphere, material: { color: 1 / pi } }
