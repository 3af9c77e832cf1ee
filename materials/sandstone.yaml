# Sandstone, in gritty beds of ochre and red.
let:
  scale: 1
  seed: 0
  sand: "#d7a571"
  iron: "#a5532f"
  pale: "#ecd7b4"
  bedding: 3.5
  dip: 0.18
  grittiness: 0.55
  q: p / scale + 20 * hash3(seed)
  level: q.y + dip * q.x + 0.22 * improved.fbm(0.9 * q, 3)
  beds: improved.fbm(vec3(bedding * level, 0.37, 0.61), 6, 2.1, 0.7)
  grit: noise(90 * q) + 0.5 * noise(37 * q)
  # At its true size it has more to show, from close up.
  mottle: 1 + true_size * 0.6 * noise(450 * q)
materials:
  sandstone:
    unit: 150
    color: spline(beds, -0.5, iron, 0, sand, 0.5, pale) * (1 + grittiness * grit) * mottle
    bump: scale * (0.012 * beds + 0.0035 * grit + 0.012 * fbm(6 * q, 3))
