# Each copy has its own place, turn, size and stone. The large ones have their own shapes too, and the pebbles share one.
version: 2
image: { width: 1120, height: 560, samples: 32, denoise: true }
camera: { position: [0, 3, 10], target: [0, 0, 1], fov: 27 }
background: mix(color("#cdd6e0"), color("#6f94c9"), smoothstep(0, 0.5, p.y)) * 0.55
lights: [{ type: sun, from: [-5, 3, 2], intensity: 3.6, color: "#ffedd2", angle: 2 }]
let:
  spot: (hash3(index) - 0.5) * vec3(22, 0, 20) - vec3(0, 0, 4)
  turn: vec3(0, 137 * index, 0)
  lumps: 0.3 * improved.fbm(0.7 * p + index, 4, 2, 0.4) + 0.3 * cell_distance(1.2 * p + index)
  dents: 0.4 * improved(p + 0.3)
  big: (0.15 + 0.65 * pow(random, 3)) * vec3(1.2, 0.8, 1)
  small: 0.015 + 0.05 * random * random
materials:
  stone: { mix: [{ preset: rock, seed: index }, { preset: granite, seed: index }], mask: "step(0.8, hash(index, 1))" }
  grit: { color: "vec3(0.3, 0.27, 0.24) * (0.3 + hash(index, 2))" }
  sand: { color: 'color("#a8946f") * (1 + 0.35 * fbm(2 * p, 6, 2, 0.7))', bump: "0.02 * fbm(2 * p, 5)" }
objects:
  - { shape: icosphere, copies: 150, displace: lumps, scale: big, rotate: turn, translate: spot, material: stone }
  - { shape: icosphere, copies: 9000, displace: dents, scale: small, rotate: turn, translate: spot, material: grit }
  - { shape: plane, material: sand }
