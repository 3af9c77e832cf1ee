# Coarse granite, with large crystals of salmon feldspar.
let:
  scale: 1
  seed: 0
  feldspar: "#c9856c"
  quartz: "#9b9593"
  mica: "#1b1819"
  q: p / scale + 20 * hash3(seed)
  # Grains interlock, so their borders are made ragged.
  grains: 13 * q + 0.9 * improved.noise3(26 * q)
  mineral: cell_random(grains)
  flecks: smoothstep(0.17, 0.22, fbm(26 * q, 3) + 0.3 * noise(7 * q))
  crystal: "mineral < 0.08 ? mica : mineral < 0.36 ? quartz * (0.35 + 2.6 * mineral) : feldspar * (0.45 + 0.75 * mineral)"
materials:
  pink_granite:
    color: mix(crystal * (1 + 0.7 * noise(55 * q)), mica, 0.9 * flecks)
    roughness: 0.3
    coat: 0.7
