# Rounded cobblestones, set in dark earth.
let:
  scale: 1
  seed: 0
  stone: "#8b8781"
  warm: "#8f7a62"
  earth: "#2e2921"
  gap: 1
  relief: 0.065
  q: p / scale + 20 * hash3(seed)
  spot: 3.6 * q + 0.12 * improved.noise3(5 * q)
  # Stones shrink from their corners, which rounds them.
  inside: smin(cell_border(spot, 0.7), 0.62 * (0.86 - cell_distance(spot, 0.7)), 0.15)
  face: smoothstep(0.015 * gap, 0.045 * gap, inside)
  pick: cell_random(spot, 0.7)
  grit: noise(70 * q) + fbm(16 * q, 3)
  # At its true size it has more to show, from close up.
  mottle: 1 + true_size * 0.8 * fbm(250 * q, 2, 2.6, 0.8)
materials:
  cobbles:
    unit: 360
    color: mix(earth, mix(stone, warm, hash(pick)) * (0.5 + 0.8 * pick) * (0.55 + 0.45 * smoothstep(0, 0.15, inside)), face) * (1 + 0.8 * grit) * mottle
    bump: scale * (-relief * exp(-8 * inside) + 0.003 * grit)
    roughness: mix(1, 0.55, face)
