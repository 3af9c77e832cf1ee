# The same work as room.py: a closed, matte room under one area light, with eight bounces.
version: 2
image: { width: 640, height: 480, samples: 32, bounces: 8 }
camera: { position: [0, 1.5, 2.9], target: [0, 1.5, 0], fov: 55 }
background: 0
lights:
  - { type: area, position: [0, 2.98, -0.6], target: [0, 0, -0.6], size: 1, intensity: 11 }
objects:
  - { shape: plane, material: { color: 0.7 } }
  - { shape: plane, translate: [0, 3, 0], material: { color: 0.7 } }
  - { shape: plane, rotate: [90, 0, 0], translate: [0, 0, -2.5], material: { color: 0.7 } }
  - { shape: plane, rotate: [90, 0, 0], translate: [0, 0, 3], material: { color: 0.7 } }
  - { shape: plane, rotate: [0, 0, 90], translate: [-2, 0, 0], material: { color: [0.6, 0.1, 0.1] } }
  - { shape: plane, rotate: [0, 0, 90], translate: [2, 0, 0], material: { color: [0.1, 0.5, 0.1] } }
  - { shape: box, size: [1, 1.8, 1], rotate: [0, 20, 0], translate: [-0.75, 0.9, -1.3], material: { color: 0.7 } }
  - { shape: sphere, radius: 0.6, translate: [0.8, 0.6, -0.5], material: { color: 0.7 } }
