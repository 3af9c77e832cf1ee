# Chips of coloured stone, polished flat in white cement.
let:
  scale: 1
  seed: 0
  cement: "#e6e1d6"
  warm: "#c4673f"
  cool: "#3f6660"
  dark: "#2b2a2b"
  gap: 0.09
  grit_gap: 0.17
  q: p / scale + 20 * hash3(seed)
  fine: mix(cement * (1 + 0.3 * noise(70 * q)), chip_color(cell_random(19 * q)), chip(19 * q, grit_gap))
  # At its true size it has more to show, from close up.
  mottle: 1 + true_size * 0.2 * noise(260 * q)
functions:
  chip(spot, margin): smoothstep(0, 0.015, cell_border(spot) - margin - 0.12 * hash(cell_random(spot)))
  chip_color(pick): "pick < 0.3 ? warm : pick < 0.5 ? cool : pick < 0.68 ? dark : mix(cement, warm, pick - 0.55) * 0.8"
materials:
  terrazzo:
    unit: 90
    color: mix(fine, chip_color(cell_random(6 * q)) * (1 + 0.7 * fbm(25 * q, 2)), chip(6 * q, gap)) * mottle
    roughness: 0.3
    coat: 0.7
