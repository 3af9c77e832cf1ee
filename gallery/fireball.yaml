# A fireball. Its smoke thickens outwards as its heat falls, and the flame alone lights the ground.
version: 2
image: { width: 960, height: 540, samples: 96, denoise: true, tonemap: filmic, filter: gaussian, bounces: 4 }
camera: { position: [0, 0.7, 8], target: [0, 1.5, 0], fov: 27 }
background: mix(color("#465070"), color("#141828"), smoothstep(0, 0.3, p.y))
lights: [{ type: sun, from: [4, 4, 1], intensity: 1.6, color: "#9db8ff", angle: 10 }]
noise: improved
let:
  stem: min(0.2 + 0.35 * exp(-4 * p.y) - length(p.xz), 1.5 - p.y)
  head: 0.85 - length((p - vec3(0, 1.9, 0)) * vec3(0.8, 1, 0.8))
  billows: turbulence(1.9 * p + 5, 5, 2.2, 0.55)
  depth: max(head, stem) + 0.5 * billows - 0.1
  heat: saturate(0.72 + 2.6 * depth - 0.95 * billows - 0.12 * p.y + 0.7 * noise(1.3 * p + 9))
  flame: ramp(heat, 0.2, vec3(0), 0.42, vec3(0.7, 0.04, 0), 0.66, vec3(4, 0.8, 0.05), 1, vec3(14, 7, 1.6))
objects:
  - shape: implicit
    field: -depth
    bounds: [[-1.9, 0, -1.9], [1.9, 3.5, 1.9]]
    volume: { density: "30 * saturate(12 * depth)", color: 0.3, emission: flame }
  - shape: plane
    material: { color: "vec3(0.2, 0.15, 0.1) * (1 + fbm(p, 5))", bump: "0.02 * fbm(3 * p, 5)" }
