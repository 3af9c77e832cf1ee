# Stainless steel, brushed around y.
let:
  scale: 1
  seed: 0
  steel: "#c4c7cb"
  brushing: 70
  contrast: 0.28
  q: p / scale + 20 * hash3(seed)
  lines: improved.fbm(vec3(1.5 * q.x, brushing * (q.y + length(p.xz / scale) * step(0.9, abs(n.y))), 1.5 * q.z), 3, 2.2, 0.8)
  # At its true size it has more to show, on a large slab.
  mottle: 1 + true_size * 0.16 * fbm(q * vec3(0.01, 0.4, 0.01), 3, 3, 0.8)
materials:
  brushed_steel:
    unit: 20
    color: steel * (0.9 + contrast * lines) * mottle
    metallic: 1
    roughness: 0.27 + 0.1 * lines
    anisotropy: 0.55
    bump: scale * 0.0005 * lines
