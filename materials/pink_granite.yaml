# Coarse granite, with large crystals of salmon feldspar.
let:
  scale: 1
  seed: 0
  feldspar: "#c9856c"
  quartz: "#9b9593"
  mica: "#1b1819"
  mica_share: 0.08
  quartz_share: 0.28
  speckle: 0.9
  q: p / scale + 20 * hash3(seed)
  # Grains interlock, so their borders are made ragged.
  grains: 13 * q + 0.9 * improved.noise3(26 * q)
  mineral: cell_random(grains)
  flecks: smoothstep(0.17, 0.22, fbm(26 * q, 3) + 0.3 * noise(7 * q))
  crystal: "mineral < mica_share ? mica : mineral < mica_share + quartz_share ? quartz * (0.35 + 2.6 * mineral) : feldspar * (0.45 + 0.75 * mineral)"
  # At its true size it has more to show, from close up and on a large slab.
  mottle: 1 + true_size * (0.35 * noise(240 * q) + 0.35 * fbm(q * vec3(0.25, 0.5, 0.3), 3, 2.5, 0.9))
materials:
  pink_granite:
    unit: 120
    color: mix(crystal * (1 + 0.7 * noise(55 * q)), mica, speckle * flecks) * mottle
    roughness: 0.3
    coat: 0.7
