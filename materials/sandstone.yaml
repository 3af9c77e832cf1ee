# Sandstone, in gritty beds of ochre and red.
let:
  scale: 1
  seed: 0
  sand: "#d7a571"
  iron: "#a5532f"
  pale: "#ecd7b4"
  q: p / scale + 20 * hash3(seed)
  level: q.y + 0.18 * q.x + 0.22 * improved.fbm(0.9 * q, 3)
  beds: improved.fbm(vec3(3.5 * level, 0.37, 0.61), 6, 2.1, 0.7)
  grit: noise(90 * q) + 0.5 * noise(37 * q)
materials:
  sandstone:
    color: spline(beds, -0.5, iron, 0, sand, 0.5, pale) * (1 + 0.55 * grit)
    bump: scale * (0.012 * beds + 0.0035 * grit + 0.012 * fbm(6 * q, 3))
