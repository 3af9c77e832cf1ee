# A hollow stone, cut open: rock outside, agate on the cut, and amethyst crystals within.
version: 2
image: { width: 900, height: 640, samples: 16, denoise: true, exposure: 0.3 }
camera: { position: [0.9, 2.5, 5.2], target: [0, -0.12, 0], fov: 27 }
background: mix(color("#20222a"), color("#8f96a6"), smoothstep(0, 0.9, p.y))
lights: [{ type: area, position: [-2.5, 5, 5], size: 2, intensity: 130, color: "#fff3e4" }]
let:
  lumps: 0.11 * improved.fbm(1.3 * p, 2)
  crystals: 0.13 * (cell_distance(6 * p, 1, "manhattan") - 1)
materials:
  crust: { preset: rock, scale: 0.6 }
  bands: { preset: agate, scale: 0.75, color: "#4d5fa8", colors: { dark: "#1a1c3a", honey: "#9fb6d6" } }
  table: { preset: walnut, scale: 1.6 }
objects:
  - shape: difference
    rotate: [-28, -27, 0]
    of:
      - { shape: sphere, radius: 1.1, displace: "lumps + 0.03 * fbm(6 * p, 2)", material: crust }
      - { shape: sphere, radius: 0.8, displace: lumps + crystals, material: { preset: amethyst, scale: 1.15 } }
      - { shape: plane, rotate: [-90, 0, 0], translate: [0, 0, 0.05], material: bands }
  - { shape: box, size: [30, 30, 1], rotate: [90, 70, 0], translate: [0, -1.56, 0], material: table }
