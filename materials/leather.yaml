# Brown leather, with a pebbled grain and worn edges.
let:
  scale: 1
  seed: 0
  hide: "#6b371c"
  worn: "#a76b3e"
  relief: 0.002
  wearing: 0.9
  q: p / scale + 20 * hash3(seed)
  pebbles: smoothstep(0, 0.28, cell_border(30 * q + 0.5 * improved.noise3(19 * q)))
  creases: exp(-30 * abs(noise(rotate(q, vec3(0, 0, 30)) * vec3(2, 7, 2)))) * smoothstep(0, 0.25, noise(2.5 * q + 4))
  wear: saturate(0.7 * smoothstep(2, 8, curvature * scale) + 0.15 + wearing * fbm(2.5 * q, 4))
  # At its true size it has more to show, on a large slab.
  mottle: 1 + true_size * 0.45 * fbm(q / 7, 3, 2.5, 0.8)
materials:
  leather:
    unit: 40
    color: mix(hide, worn, wear) * (0.62 + 0.38 * pebbles) * (1 - 0.35 * creases) * mottle
    bump: scale * (relief * pebbles - 0.002 * creases + 0.012 * noise(3.5 * q))
    roughness: 0.55 - 0.15 * pebbles
