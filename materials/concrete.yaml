# Cast concrete, stained and pitted with air holes.
let:
  scale: 1
  seed: 0
  cement: "#a5a39d"
  stain: "#6c6a66"
  pitting: 1
  staining: 0.8
  q: p / scale + 20 * hash3(seed)
  holes: max(hole(9 * q, 0.2 * pitting), hole(23 * q, 0.24 * pitting))
  grit: noise(95 * q) + 0.6 * noise(41 * q)
  blotches: smoothstep(-0.3, 0.5, fbm(1.8 * q, 6, 2, 0.7) + 0.35 * fbm(q * vec3(8, 0.7, 8), 3))
  # At its true size it has more to show, from close up and on a large slab.
  mottle: 1 + true_size * (0.45 * noise(420 * q) + 0.35 * fbm(q / 3, 2))
functions:
  hole(spot, size): 1 - smoothstep(0.6, 1, (cell_distance(spot) + 0.1 * noise(5 * spot)) / (size * (0.25 + cell_random(spot))))
materials:
  concrete:
    unit: 200
    color: mix(cement, stain, staining * blotches) * (1 + 0.5 * grit) * (1 - 0.7 * holes) * mottle
    bump: scale * (0.0018 * grit + 0.008 * fbm(7 * q, 3) - 0.008 * holes)
    roughness: 0.85
