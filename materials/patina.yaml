# Old copper, green with verdigris and rubbed bright at its edges.
let:
  scale: 1
  seed: 0
  verdigris: "#56b09a"
  copper: "#d98a5f"
  tarnish: "#4a2c1e"
  coverage: 0
  streaking: 0.55
  q: p / scale + 20 * hash3(seed)
  wear: smoothstep(2, 7, curvature * scale)
  spread: fbm(2.2 * q, 6, 2, 0.7) + streaking * fbm(q * vec3(11, 0.9, 11), 3) + 0.9 * occlusion - 0.45 * wear + coverage + true_size * 0.5 * fbm(q / 3, 2)
  coated: smoothstep(-0.12, 0.08, spread)
  crust: mix(0.45 * verdigris, mix(verdigris, vec3(0.8), 0.16), saturate(0.35 + 1.2 * spread + 1.2 * fbm(22 * q, 3)))
  # At its true size it has more to show, from close up.
  mottle: 1 + true_size * 0.6 * noise(220 * q)
materials:
  patina:
    unit: 150
    color: mix(mix(copper, tarnish, smoothstep(-0.5, -0.08, spread)), crust, coated) * mottle
    metallic: 1 - coated
    roughness: mix(0.33, 0.85, coated)
    specular: 0.2
    bump: scale * coated * (0.001 + 0.003 * fbm(22 * q, 3))
