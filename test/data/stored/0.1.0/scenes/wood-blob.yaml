version: 1
image: { width: 960, height: 540, samples: 32, exposure: 0.2, clamp: 1 }
camera: { position: [0, 2.2, 6.5], target: [0, -0.2, 0], fov: 28 }
background: "#101216"
lights:
  - { type: sun, from: [-4, 6, 5], intensity: 2.3, color: "#fff0dc", angle: 7 }
  - { type: sun, from: [1, 3, 3], intensity: 0.7, color: "#d3e2ff", angle: 130 }
  - { type: point, position: [5, 2, 3], intensity: 14, radius: 0.8 }
noises:
  grain: improved # Solid, so that the rings run across the block's edges.
let:
  rings: fract(9 * length(p.xz + vec2(0.5, 0.2) + 0.12 * p.y) + 1.6 * grain.fbm(p * vec3(1.5, 0.3, 1.5), 3))
  pores: grain(p * vec3(70, 4, 70))
materials:
  wood:
    color: >-
      (1 + 0.25 * pores) * spline(rings,
        0, color("#d99a54"), 0.55, color("#c47f3c"), 0.85, color("#7d4119"), 1, color("#d99a54"))
    roughness: 0.4
objects:
  - shape: plane
    translate: [0, -1.05, 0]
    material:
      color: mix(color("#827d76"), color("#121419"), smoothstep(1.5, 7.5, length(p.xz)))
  - shape: icosphere
    subdivisions: 6
    displace: 0.07 * noise(5 * p)
    translate: [-1.35, -0.04, 0]
    material:
      color: ramp(fbm(3 * p, 5), -0.5, color("#24405e"), 0, color("#7fa6b8"), 0.5, color("#f2efe6"))
      roughness: 0.3
  - shape: box
    size: [1.6, 1.6, 1.6]
    rounding: 0.06
    rotate: [0, 35, 0]
    translate: [1.35, -0.25, 0]
    material: wood
