# A closed room under one area light, where nearly all light has bounced. `denoise` takes out the grain, and leaves the wood.
image: { width: 640, height: 480, samples: 32, denoise: true }
camera: { position: [0, 1.5, 2.9], target: [0, 1.2, 0], fov: 55 }
background: 0
lights:
  - { type: area, position: [0, 2.98, -0.6], target: [0, 0, -0.6], size: 1, intensity: 11, color: "#fff3e2" }
objects:
  - shape: plane
    material:
      color: mix(color("#7a5334"), color("#b98d5c"), 0.5 + 0.5 * sin(26 * p.z + 7 * fbm(p * vec3(0.6, 3, 3), 3)))
  - { shape: plane, translate: [0, 3, 0], material: { color: 0.75 } }
  - { shape: plane, rotate: [90, 0, 0], translate: [0, 0, -2.5], material: { color: 0.75 } }
  - { shape: plane, rotate: [90, 0, 0], translate: [0, 0, 3], material: { color: 0.75 } }
  - { shape: plane, rotate: [0, 0, 90], translate: [-2, 0, 0], material: { color: "#b8483c" } }
  - { shape: plane, rotate: [0, 0, 90], translate: [2, 0, 0], material: { color: "#5a9a62" } }
  - { shape: box, size: [1, 1.8, 1], rotate: [0, 20, 0], translate: [-0.75, 0.9, -1.3], material: { color: 0.75 } }
  - shape: sphere
    scale: 0.6
    translate: [0.8, 0.6, -0.5]
    material:
      color: mix(color("#27394a"), color("#e9e6da"), pow(abs(sin(2 * p.y + 3 * turbulence(1.4 * p, 5))), 0.5))
      roughness: 0.3
