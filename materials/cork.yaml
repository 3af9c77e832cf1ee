# Pressed granules of cork.
let:
  scale: 1
  seed: 0
  cork: "#c0935f"
  pit: "#4b2e18"
  variation: 0.6
  pitting: 0.8
  q: p / scale + 20 * hash3(seed)
  granules: 15 * q + 0.8 * improved.noise3(22 * q)
  gap: exp(-16 * cell_border(granules)) * smoothstep(-0.1, 0.25, noise(13 * q))
  holes: smoothstep(0.24, 0.34, fbm(24 * q, 2))
  # At its true size it has more to show, on a large slab.
  mottle: 1 + true_size * 0.3 * fbm(q / 5, 4, 2.6, 1)
materials:
  cork:
    unit: 45
    color: mix(cork * (0.62 + variation * cell_random(granules) + 0.6 * noise(80 * q)), pit, saturate(gap + pitting * holes)) * mottle
    bump: scale * (0.002 * noise(60 * q) - 0.005 * (gap + holes))
