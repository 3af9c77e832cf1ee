# Banded agate, in shells about the origin.
let:
  scale: 1
  seed: 0
  stone: "#b4471c"
  pale: "#f2e6d8"
  dark: "#4a1a10"
  honey: "#e8964a"
  banding: 9
  waviness: 0.15
  q: p / scale + 20 * hash3(seed)
  # At its true size, a slab is made of many nodules.
  shell: "true_size ? 4 * cell_distance(q / 4) : length(p / scale * vec3(1, 1.25, 1) + vec3(0.15, 0.1, 0))"
  depth: shell + waviness * improved.fbm(1.3 * q, 3) + 0.1 * cell_distance(3 * q)
  bands: improved.fbm(vec3(banding * depth, 0.37, 0.61 + seed), 5, 2.1, 0.72)
  # At its true size it has more to show, on a large slab.
  mottle: 1 + true_size * 0.7 * fbm(q / 7, 2)
materials:
  agate:
    unit: 40
    color: spline(bands, -0.45, dark, -0.08, stone, 0.18, mix(stone, honey, 0.7), 0.36, mix(stone, pale, 0.5), 0.55, pale) * mottle
    roughness: 0.08
