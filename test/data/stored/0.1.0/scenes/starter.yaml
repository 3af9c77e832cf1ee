version: 1
image: { width: 800, height: 450, samples: 32, clamp: 1 }
camera: { position: [0, 2, 5.6], target: [0.2, -0.15, 0], fov: 27 }
background: "#20242b" # A colour needs quotes, or YAML reads it as a comment.
lights:
  - { type: sun, from: [-4, 5, 4], intensity: 2.3, color: "#fff1e0", angle: 6 }
  - { type: sun, from: [1, 3, 2], intensity: 0.8, color: "#cfe0ff", angle: 140 } # So wide that it acts as a sky.
noise: projected-even
let:
  vein: abs(sin(2 * p.x + 1.5 * p.y + 3 * turbulence(1.3 * p, 6)))
materials:
  marble:
    color: spline(vein, 0, color("#16323a"), 0.25, color("#5d8f8b"), 0.7, color("#e9e6da"), 1, color("#f7f3ea"))
    roughness: 0.25
objects:
  - shape: sphere
    material: marble
  - shape: plane
    translate: [0, -1, 0]
    material: { color: "#6f7278", bump: "0.008 * fbm(6 * p, 2)" }
