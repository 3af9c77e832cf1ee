# Malachite, with green rings about many eyes.
let:
  scale: 1
  seed: 0
  stone: "#0e8a5a"
  pale: "#5fd0a0"
  dark: "#03251a"
  banding: 10
  waviness: 0.25
  q: p / scale + 20 * hash3(seed)
  depth: cell_distance(1.7 * q + waviness * improved.noise3(2 * q)) + 0.012 * noise(14 * q)
  bands: improved.fbm(vec3(banding * depth, 0.37, 0.61), 4, 2.2, 0.75)
  # At its true size it has more to show, on a large slab.
  mottle: 1 + true_size * 0.9 * fbm(q / 5, 2)
materials:
  malachite:
    unit: 50
    color: spline(bands, -0.45, dark, -0.05, 0.55 * stone, 0.2, stone, 0.55, pale) * (1 + 0.4 * noise(60 * q)) * mottle
    roughness: 0.1
