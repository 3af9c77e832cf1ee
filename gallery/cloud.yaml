# A sunlit cumulus: a few lumps with a flat base, which five octaves of solid noise swell and fray.
version: 2
image: { width: 960, height: 540, samples: 48, denoise: true, tonemap: filmic, filter: gaussian }
camera: { position: [0, -1.6, 8], target: [0, 0.25, 0], fov: 23 }
background: mix(color("#8fb4e0"), color("#1d4ea6"), smoothstep(-0.05, 0.45, p.y)) * mix(0.3, 1, smoothstep(-0.3, -0.05, p.y))
lights:
  - { type: sun, from: [-5, 3.6, 1], intensity: 6.5, color: "#fff0dc", angle: 0.5 }
noise: improved
functions:
  lump(center, radius): radius - distance(p, center)
let:
  tower: max(lump(vec3(-0.1, 0, 0), 0.85), lump(vec3(-0.3, 0.75, 0), 0.45), lump(vec3(0.55, 0.35, 0.2), 0.45))
  wings: max(lump(vec3(1.15, -0.35, 0.1), 0.6), lump(vec3(-1.15, -0.35, 0.2), 0.55), lump(vec3(1.85, -0.5, 0), 0.25))
  body: min(max(tower, wings), 2.5 * (p.y + 0.5)) + 0.42 * turbulence(2.1 * p + 3, 5, 2.3, 0.56) - 0.1
objects:
  - shape: box
    size: [5.2, 3.2, 2.8]
    volume: { density: "mix(12, 55, saturate(p.y + 0.6)) * smoothstep(0, 0.13, body)", anisotropy: 0.5 }
