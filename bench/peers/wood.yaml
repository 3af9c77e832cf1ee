# A block of wood that fills the picture.
version: 2
image: { width: 800, height: 600, samples: 16 }
camera: { position: [2.2, 1.6, 2.8], fov: 20 }
background: 0.3
lights: [{ type: sun, from: [1, 2, 3] }]
objects:
  - { shape: box, size: [2, 3, 2], material: oak }
