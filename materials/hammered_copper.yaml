# Copper, beaten into shallow dents.
let:
  scale: 1
  seed: 0
  copper: "#f0a47c"
  tarnish: "#7a4028"
  relief: 0.022
  tarnishing: 0.5
  q: p / scale + 20 * hash3(seed)
  dent: pow(cell_distance(6.5 * q), 2)
  # At its true size it has more to show, from close up and on a large slab.
  mottle: 1 + true_size * (0.12 * noise(120 * q) + 0.25 * fbm(q / 5, 3))
materials:
  hammered_copper:
    unit: 65
    color: mix(copper, tarnish, tarnishing * smoothstep(0, 0.5, fbm(3 * q, 4))) * mottle
    metallic: 1
    roughness: 0.24 + 0.15 * noise(9 * q)
    bump: scale * relief * dent
