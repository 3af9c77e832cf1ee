# Poured beeswax, which glows where it is thin.
let:
  scale: 1
  seed: 0
  wax: "#e9b658"
  bloom: "#f6e3b4"
  cloudiness: 1
  translucency: 1
  q: p / scale + 20 * hash3(seed)
  layers: fbm(q * vec3(1, 6, 1), 3)
materials:
  wax:
    unit: 40
    color: mix(wax, bloom, cloudiness * smoothstep(-0.2, 0.9, layers + fbm(2 * q + 7, 4) + true_size * fbm(q / 6, 2)))
    roughness: 0.36
    ior: 1.44
    subsurface: 0.1 * translucency * scale
    bump: scale * (0.004 * layers + 0.01 * noise(2.5 * q))
