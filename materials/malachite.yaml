# Malachite, with green rings about many eyes.
let:
  scale: 1
  seed: 0
  stone: "#0e8a5a"
  pale: "#5fd0a0"
  dark: "#03251a"
  q: p / scale + 20 * hash3(seed)
  depth: cell_distance(1.7 * q + 0.25 * improved.noise3(2 * q)) + 0.012 * noise(14 * q)
  bands: improved.fbm(vec3(10 * depth, 0.37, 0.61), 4, 2.2, 0.75)
materials:
  malachite:
    color: spline(bands, -0.45, dark, -0.05, 0.55 * stone, 0.2, stone, 0.55, pale) * (1 + 0.4 * noise(60 * q))
    roughness: 0.1
