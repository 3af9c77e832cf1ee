# The same work as model.py: a model of 100,000 triangles with three 2048² maps, which the benchmark writes.
image: { width: 960, height: 540, samples: 32, bounces: 4 }
camera: { position: [0, 1.2, 4.5], target: [0, 0, 0], fov: 36 }
background: 0.5
lights:
  - { type: sun, from: [-4, 6, 5], intensity: 3, angle: 0.5 }
objects:
  - { shape: mesh, file: ../../build/bench/churn.glb }
  - { shape: plane, translate: [0, -1.001, 0], material: { color: 0.5 } }
