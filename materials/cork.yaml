# Pressed granules of cork.
let:
  scale: 1
  seed: 0
  cork: "#c0935f"
  pit: "#4b2e18"
  q: p / scale + 20 * hash3(seed)
  granules: 15 * q + 0.8 * improved.noise3(22 * q)
  gap: exp(-16 * cell_border(granules)) * smoothstep(-0.1, 0.25, noise(13 * q))
  holes: smoothstep(0.24, 0.34, fbm(24 * q, 2))
materials:
  cork:
    color: mix(cork * (0.62 + 0.6 * cell_random(granules) + 0.6 * noise(80 * q)), pit, saturate(gap + 0.8 * holes))
    bump: scale * (0.002 * noise(60 * q) - 0.005 * (gap + holes))
