image: { width: 12, height: 8, samples: 1024 }
background: { image: ../skies/packed.hdr }
objects:
  - { shape: mesh, file: cube.obj, rotate: [0, 20 + 90 * time, 0], material: { color: 0.5 + 0.3 * noise(3 * p) } }
