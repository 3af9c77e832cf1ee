# Ridges that fade into haze, which lies thickest in the valleys and is lit by a low sun.
version: 2
image: { width: 960, height: 540, samples: 32, bounces: 2, denoise: true, tonemap: filmic, filter: gaussian }
camera: { position: [0, 2.1, 8], target: [0, 1.3, 0], fov: 30 }
background: mix(color("#f4d3ae"), color("#5584c6"), smoothstep(-0.02, 0.22, p.y))
lights: [{ type: sun, from: [-5, 1.9, -0.8], intensity: 6, color: "#ffd9a8", angle: 0.5 }]
fog: { density: 0.26, height: 0.66, color: "#bcd8ff", anisotropy: 0.35 }
noise: improved
let:
  height: 1.5 * ridged(0.19 * vec3(p.x + 3, 0.37, p.z), 8, 2.1, 0.47) - 1.3
  rock: mix(color("#2c3a1e"), color("#574b43"), smoothstep(0.3, 0.8, p.y + 0.4 * fbm(3 * p, 3)))
  snow: smoothstep(0.95, 1.1, p.y + 0.3 * fbm(2 * p, 4)) * smoothstep(0.4, 0.65, n.y)
objects:
  - shape: plane
    displace: height
    material: { color: "mix(rock, vec3(0.9), snow)", bump: "0.012 * fbm(22 * p, 3)" }
