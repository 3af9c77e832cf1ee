# Stainless steel, brushed around y.
let:
  scale: 1
  seed: 0
  steel: "#c4c7cb"
  q: p / scale + 20 * hash3(seed)
  lines: improved.fbm(vec3(1.5 * q.x, 70 * (q.y + length(p.xz / scale) * step(0.9, abs(n.y))), 1.5 * q.z), 3, 2.2, 0.8)
materials:
  brushed_steel:
    color: steel * (0.9 + 0.28 * lines)
    metallic: 1
    roughness: 0.27 + 0.1 * lines
    anisotropy: 0.55
    bump: scale * 0.0005 * lines
