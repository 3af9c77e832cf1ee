# A shape with a cut, an edge and a curve, for the manual's page of materials.
version: 2
image: { width: 480, height: 480, samples: 16, denoise: true, filter: tent }
camera: { position: [1.7, 2.5, 5.2], target: [0, -0.06, 0], fov: 24 }
background: mix(color("#4b4f57"), color("#b9bec8"), smoothstep(-0.1, 0.9, p.y))
lights:
  - { type: area, position: [-4, 4.5, 3.5], size: 2.5, intensity: 105, color: "#fff5e8" }
  - { type: area, position: [5, 2, 1], size: [1.5, 4], intensity: 18, color: "#e3ecff" }
objects:
  - shape: difference
    material: marble
    of:
      - { shape: sphere, radius: 1.06 }
      - { shape: box, translate: [0.9, 1, 1.05] }
      - { shape: plane, translate: [0, -0.9, 0] }
  - { shape: plane, translate: [0, -0.9, 0], material: { color: "#77797d" } }
