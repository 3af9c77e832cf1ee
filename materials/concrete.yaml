# Cast concrete, stained and pitted with air holes.
let:
  scale: 1
  seed: 0
  cement: "#a5a39d"
  stain: "#6c6a66"
  q: p / scale + 20 * hash3(seed)
  holes: max(hole(9 * q, 0.2), hole(23 * q, 0.24))
  grit: noise(95 * q) + 0.6 * noise(41 * q)
  blotches: smoothstep(-0.3, 0.5, fbm(1.8 * q, 6, 2, 0.7) + 0.35 * fbm(q * vec3(8, 0.7, 8), 3))
functions:
  hole(spot, size): 1 - smoothstep(0.6, 1, (cell_distance(spot) + 0.1 * noise(5 * spot)) / (size * (0.25 + cell_random(spot))))
materials:
  concrete:
    color: mix(cement, stain, 0.8 * blotches) * (1 + 0.5 * grit) * (1 - 0.7 * holes)
    bump: scale * (0.0018 * grit + 0.008 * fbm(7 * q, 3) - 0.008 * holes)
    roughness: 0.85
