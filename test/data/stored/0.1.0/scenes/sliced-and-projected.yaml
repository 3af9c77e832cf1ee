version: 1
image: { width: 1120, height: 600, samples: 32, exposure: 0.2, clamp: 1 }
camera: { position: [0, 1.6, 12], target: [0, -0.06, 0], fov: 12.4 }
background: "#101216"
lights:
  - { type: sun, from: [-3, 4, 6], intensity: 2, color: "#fff3e4", angle: 8 }
  - { type: sun, from: [1, 1.5, 3], intensity: 1.1, color: "#dbe7ff", angle: 110 }
noises:
  sliced: { preset: projected-even, projection: none }
  projected: projected-even
let:
  dark: color("#10283f")
  light: color("#f6ecd6")
objects:
  - shape: sphere
    translate: [-1.14, 0, 0]
    material:
      color: mix(dark, light, smoothstep(-0.45, 0.55, sliced(30 * p)))
  - shape: sphere
    translate: [1.14, 0, 0]
    material:
      color: mix(dark, light, smoothstep(-0.45, 0.55, projected(30 * p)))
  - shape: plane
    translate: [0, -1, 0]
    material:
      color: mix(color("#77726c"), color("#121419"), smoothstep(1, 7, length(p.xz)))
