# Weathered grey rock, with cracks and lichen.
let:
  scale: 1
  seed: 0
  stone: "#948e85"
  shade: "#57524d"
  lichen: "#a9ad7c"
  q: p / scale + 20 * hash3(seed)
  rough: fbm(2.5 * q, 6, 2, 0.55)
  crack: exp(-45 * cell_border(1.6 * q + 0.3 * improved.fbm3(3 * q, 3))) * smoothstep(-0.1, 0.2, noise(2 * q + 5))
  growth: smoothstep(0.4, 0.46, fbm(2.5 * q + 11, 6, 2, 0.75))
materials:
  rock:
    color: mix(mix(shade, stone, saturate(0.65 + 1.3 * rough)) * (1 + 0.5 * noise(50 * q)), lichen, 0.75 * growth) * (1 - 0.8 * crack)
    bump: scale * (0.08 * rough - 0.02 * crack - 0.05 * turbulence(2 * q + 3, 3))
