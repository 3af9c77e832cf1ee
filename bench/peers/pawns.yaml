# Repeated space and smooth unions, with no noise.
image: { width: 320, height: 180, samples: 8, bounces: 2 }
camera: { position: [5, 3.5, 7], target: [0, 0, 0], fov: 35 }
lights: [{ type: sun, from: [-3, 4, 2], intensity: 3 }]
background: "#8fa6c4"
let:
  q: vec3(mod(p.x + 1, 2) - 1, p.y, mod(p.z + 1, 2) - 1)
  ball: length(q - vec3(0, 0.85, 0)) - 0.4
  b: abs(q) - vec3(0.22, 0.5, 0.22)
  block: length(max(b, 0)) + min(max(b.x, b.y, b.z), 0) - 0.04
  h1: clamp(0.5 + 0.5 * (block - ball) / 0.25, 0, 1)
  u1: mix(block, ball, h1) - 0.25 * h1 * (1 - h1)
  h2: clamp(0.5 + 0.5 * (p.y - u1) / 0.35, 0, 1)
  u2: mix(p.y, u1, h2) - 0.35 * h2 * (1 - h2)
objects:
  - shape: implicit
    field: u2
    bounds: [[-21, -0.2, -21], [21, 1.5, 21]]
    material: { color: 'mix(vec3(0.5), mix(color("teal"), color("orange"), h1), h2)', roughness: 0.3 }
