version: 1
image: { width: 960, height: 540, samples: 16, exposure: 0.1, integrator: direct }
camera: { position: [0, 2.5, 9], target: [0, 0.1, 0], fov: 25 }
background: "#161a21"
lights:
  - { type: sun, from: [-4, 5, 5], intensity: 2.2, color: "#fff3e4", angle: 5 }
  - { type: sun, from: [1, 2, 3], intensity: 0.9, color: "#dbe7ff", angle: 60 }
let:
  vein: abs(sin(2 * p.x + p.y + 3 * turbulence(1.5 * p, 5)))
objects:
  - shape: sphere
    translate: [-2.2, 0, 0]
    material:
      color: mix(color("#10283f"), color("#f6ecd6"), smoothstep(-0.45, 0.55, noise(12 * p)))
  - shape: sphere
    material: { color: "#c2703d", roughness: 0.35, bump: 0.02 * noise(9 * p) }
  - shape: sphere
    translate: [2.2, 0, 0]
    material:
      color: spline(vein, 0, color("#16323a"), 0.25, color("#5d8f8b"), 0.7, color("#e9e6da"), 1, color("#f7f3ea"))
      roughness: 0.25
  - shape: plane
    translate: [0, -1, 0]
    material:
      color: (0.2 + 0.2 * noise(4 * p + 0.37)) * (1 - smoothstep(6, 40, length(p.xz)))
