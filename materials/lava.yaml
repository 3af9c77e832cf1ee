# Black crust, cracked over glowing lava.
let:
  scale: 1
  seed: 0
  glow: "#ff4a08"
  core: "#ffc83d"
  crust: "#1d1918"
  crack_width: 0.12
  brightness: 1
  q: p / scale + 20 * hash3(seed)
  plates: cell_border(2.6 * q + 0.35 * improved.fbm3(3 * q, 4))
  width: 0.015 + crack_width * smoothstep(-0.2, 0.35, noise(1.4 * q))
  rough: fbm(9 * q, 5, 2, 0.65)
  heat: saturate(1 - (plates + 0.07 * rough) / width)
  embers: 0.12 * exp(-plates / width) + 0.35 * exp(-28 * cell_border(9 * q + rough)) * exp(-0.5 * plates / width)
  # At its true size it has more to show, from close up.
  mottle: 1 + true_size * 1.2 * fbm(200 * q, 2)
materials:
  lava:
    unit: 300
    color: crust * (1 + 1.5 * rough) * (1 - heat) * mottle
    emission: brightness * (glow * (embers + 2.2 * heat * heat) + core * 1.6 * pow(heat, 5))
    bump: scale * (0.035 * smoothstep(0, 0.2, plates) + 0.035 * rough)
    roughness: 0.65
