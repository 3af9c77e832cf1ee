version: 1
image: { width: 1440, height: 480, samples: 64, exposure: 0.25, clamp: 1 }
camera: { position: [0, 3.1, 15], target: [0.08, -0.12, 0], fov: 12.2 }
background: "#101216"
lights:
  - { type: sun, from: [-5, 6, 5], intensity: 2.5, color: "#fff0dc", angle: 7 }
  - { type: sun, from: [2, 4, 4], intensity: 0.85, color: "#d3e2ff", angle: 130 }
  - { type: sun, from: [6, 3, -4], intensity: 0.8, color: "#cfdfff", angle: 20 }
materials:
  plain:
    color: >-
      spline(noise(5 * p),
        -0.55, color("#07302f"), -0.15, color("#14776b"), 0.2, color("#7cc4a4"), 0.6, color("#f1f0cf"))
    roughness: 0.3
  octaves:
    color: >-
      spline(fbm(2.2 * p, 7),
        -0.5, color("#0b2a66"), -0.08, color("#2468b8"), 0.15, color("#9cc6ea"), 0.45, color("#ffffff"))
    roughness: 0.3
  turbulence:
    color: >-
      spline(turbulence(1.8 * p, 7),
        0.1, color("#fff3b8"), 0.27, color("#ffa21f"), 0.45, color("#c2300c"), 0.75, color("#2b0705"))
    roughness: 0.3
  marble:
    color: >-
      spline(sin(5 * p.x + 2 * p.y + 4.5 * turbulence(1.2 * p, 7)),
        -1, color("#23202b"), -0.85, color("#77707f"), -0.3, color("#d9d3cc"), 1, color("#faf6ee"))
    roughness: 0.3
objects:
  - { shape: sphere, translate: [-3.45, 0, 0], material: plain }
  - { shape: sphere, translate: [-1.15, 0, 0], material: octaves }
  - { shape: sphere, translate: [1.15, 0, 0], material: turbulence }
  - { shape: sphere, translate: [3.45, 0, 0], material: marble }
  - shape: plane
    translate: [0, -1, 0]
    material:
      color: mix(color("#7b7670"), color("#15171c"), smoothstep(1.5, 11, length(p.xz * vec2(0.75, 1))))
