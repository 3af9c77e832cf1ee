# Grey granite: grains of feldspar, quartz and black mica.
let:
  scale: 1
  seed: 0
  feldspar: "#d5d1c9"
  quartz: "#85878c"
  mica: "#19191c"
  q: p / scale + 20 * hash3(seed)
  # Grains interlock, so their borders are made ragged.
  grains: 24 * q + 0.9 * improved.noise3(42 * q)
  mineral: cell_random(grains)
  flecks: smoothstep(0.2, 0.26, fbm(38 * q, 2) + 0.25 * noise(5 * q))
  crystal: "mineral < 0.13 ? mica : mineral < 0.45 ? quartz * (0.5 + 1.8 * mineral) : feldspar * (0.6 + 0.4 * mineral)"
materials:
  granite:
    color: mix(crystal, mica, 0.85 * flecks)
    roughness: 0.3
    coat: 0.7
