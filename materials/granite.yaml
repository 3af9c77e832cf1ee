# Grey granite: grains of feldspar, quartz and black mica.
let:
  scale: 1
  seed: 0
  feldspar: "#d5d1c9"
  quartz: "#85878c"
  mica: "#19191c"
  mica_share: 0.13
  quartz_share: 0.32
  speckle: 0.85
  q: p / scale + 20 * hash3(seed)
  # Grains interlock, so their borders are made ragged.
  grains: 24 * q + 0.9 * improved.noise3(42 * q)
  mineral: cell_random(grains)
  flecks: smoothstep(0.2, 0.26, fbm(38 * q, 2) + 0.25 * noise(5 * q))
  crystal: "mineral < mica_share ? mica : mineral < mica_share + quartz_share ? quartz * (0.5 + 1.8 * mineral) : feldspar * (0.6 + 0.4 * mineral)"
  # At its true size it has more to show, from close up and on a large slab.
  mottle: 1 + true_size * (0.3 * noise(170 * q) + 0.33 * fbm(q * vec3(0.15, 0.3, 0.2), 4, 2.5, 0.95))
materials:
  granite:
    unit: 72
    color: mix(crystal, mica, speckle * flecks) * mottle
    roughness: 0.3
    coat: 0.7
