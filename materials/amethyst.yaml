# A crust of violet quartz crystals.
let:
  scale: 1
  seed: 0
  crystal: "#7a3fb8"
  pale: "#e3d3f2"
  relief: 0.11
  paleness: 0.55
  q: p / scale + 20 * hash3(seed)
  spot: 7 * q
  turned: rotate(spot - cell_center(spot), 360 * hash3(cell_center(spot)))
  # A pyramid in each cell gives flat facets, which catch the light one by one.
  facets: -max(abs(turned.x), abs(turned.y), abs(turned.z)) - 0.4 * (abs(turned.x) + abs(turned.y) + abs(turned.z))
  depth: cell_random(spot)
  # At its true size it has more to show, from close up and on a large slab.
  mottle: 1 + true_size * (0.4 * noise(40 * q) + 0.8 * fbm(q / 3, 3))
materials:
  amethyst:
    unit: 80
    color: mix(crystal * (0.15 + depth), pale, paleness * pow(saturate(1 + 1.1 * facets), 2) + 0.12 * exp(-25 * cell_border(spot))) * mottle
    bump: scale * relief * facets
    roughness: 0.14
    ior: 2.2
    metallic: 0.25
