# Copper, beaten into shallow dents.
let:
  scale: 1
  seed: 0
  copper: "#f0a47c"
  tarnish: "#7a4028"
  q: p / scale + 20 * hash3(seed)
  dent: pow(cell_distance(6.5 * q), 2)
materials:
  hammered_copper:
    color: mix(copper, tarnish, 0.5 * smoothstep(0, 0.5, fbm(3 * q, 4)))
    metallic: 1
    roughness: 0.24 + 0.15 * noise(9 * q)
    bump: scale * 0.022 * dent
