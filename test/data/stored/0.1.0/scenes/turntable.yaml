version: 1
image: { width: 480, height: 360, samples: 16, integrator: direct }
camera: { position: [0, 1.8, 5.4], target: [0, -0.05, 0], fov: 28 }
background: "#14171c"
lights:
  - { type: sun, from: [-4, 5, 4], intensity: 2.4, color: "#fff0dc", angle: 10 }
  - { type: sun, from: [1, 3, 3], intensity: 0.8, color: "#d3e2ff", angle: 130 }
noises:
  embers: { dimensions: 4, period: [64, 64, 64, 2], preset: improved }
  sway: { dimensions: 1, period: 3, preset: improved }
objects:
  - shape: torus
    radius: 0.75
    tube: 0.36
    rotate: [55, 360 * phase, 0]
    translate: [0, 0.25 * sway(3 * phase), 0]
    material:
      color: ramp(embers.fbm(vec4(3 * p, 2 * phase), 4), -0.3, color("#10303c"), 0.05, color("#5d9a98"), 0.35, color("#f2c78a"))
      roughness: 0.3
  - shape: plane
    translate: [0, -1.15, 0]
    material:
      color: mix(color("#6f6a63"), color("#121419"), smoothstep(1, 5, length(p.xz)))
