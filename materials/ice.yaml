# Blue ice, with white cracks and patches of frost.
let:
  scale: 1
  seed: 0
  ice: "#d8f1fb"
  frost: "#f4faff"
  cracking: 0.8
  frosting: 0.4
  q: p / scale + 20 * hash3(seed)
  cracks: exp(-70 * cell_border(1.7 * q + 0.12 * improved.fbm3(4 * q, 3))) * smoothstep(-0.25, 0.1, noise(1.6 * q + 4))
  frosted: smoothstep(0.05, 0.7, fbm(1.5 * q, 5, 2, 0.6) + 0.25 * smoothstep(2, 8, curvature * scale))
  white: saturate(0.03 + cracking * cracks + frosting * frosted)
materials:
  ice:
    unit: 150
    color: mix(ice, frost, white)
    transmission: 1 - white
    roughness: 0.08 + 0.3 * frosted
    ior: 1.31
    bump: scale * (0.02 * fbm(3 * q, 2) + 0.003 * frosted * noise(55 * q) - 0.002 * cracks)
