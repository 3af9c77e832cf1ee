# An endless plane under eight ridged octaves.
version: 2
image: { width: 320, height: 180, samples: 8, bounces: 1, tonemap: filmic }
camera: { position: [0, 2.2, 8], target: [0, 1.3, 0], fov: 40 }
background: mix(mix(color("#c8d6e6"), color("#3f74c4"), smoothstep(0, 0.4, p.y)), vec3(1), smoothstep(0.05, 0.5, fbm(vec3(p.x, 0, p.z) / max(p.y + 0.05, 0.02), 5)) * smoothstep(0, 0.12, p.y))
lights: [{ type: sun, from: [-5, 2.2, 1], intensity: 4, color: "#ffe6c4" }]
noise: improved
let:
  h: 1.3 * ridged(0.2 * vec3(p.x, 0.37, p.z), 8) - 1.2
  haze: 1 - exp(-0.02 * distance(p, vec3(0, 2.2, 8)))
  ground: mix(mix(color("#3d4a26"), color("#5d5047"), smoothstep(0.85, 0.7, n.y)), vec3(0.9), smoothstep(0.85, 1, p.y + 0.3 * fbm(2 * p, 3)) * smoothstep(0.55, 0.75, n.y))
objects:
  - shape: plane
    displace: h
    material: { color: ground * (1 - haze), emission: haze * color("#c8d6e6") }
