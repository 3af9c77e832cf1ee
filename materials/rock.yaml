# Weathered grey rock, with cracks and lichen.
let:
  scale: 1
  seed: 0
  stone: "#948e85"
  shade: "#57524d"
  lichen: "#a9ad7c"
  relief: 0.08
  cracking: 0.8
  lichen_cover: 0.75
  q: p / scale + 20 * hash3(seed)
  rough: fbm(2.5 * q, 6, 2, 0.55)
  crack: exp(-45 * cell_border(1.6 * q + 0.3 * improved.fbm3(3 * q, 3))) * smoothstep(-0.1, 0.2, noise(2 * q + 5))
  growth: smoothstep(0.4, 0.46, fbm(2.5 * q + 11, 6, 2, 0.75))
  # At its true size it has more to show, from close up.
  mottle: 1 + true_size * 0.7 * fbm(180 * q, 3, 2.3, 0.8)
materials:
  rock:
    unit: 400
    color: mix(mix(shade, stone, saturate(0.65 + 1.3 * rough)) * (1 + 0.5 * noise(50 * q)), lichen, lichen_cover * growth) * (1 - cracking * crack) * mottle
    bump: scale * (relief * rough - 0.02 * crack - 0.05 * turbulence(2 * q + 3, 3))
