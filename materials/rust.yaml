# Steel that is rusting through, in flaking patches.
let:
  scale: 1
  seed: 0
  rust: "#8a3f1a"
  bloom: "#c9772f"
  steel: "#83868b"
  coverage: 0
  relief: 0.012
  q: p / scale + 20 * hash3(seed)
  spread: fbm(1.8 * q, 7, 2, 0.72) + 0.2 * fbm(q * vec3(9, 1, 9), 2) + 0.5 * occlusion + coverage + true_size * 0.4 * fbm(q / 3, 2)
  rusted: smoothstep(-0.2, -0.06, spread)
  flakes: fbm(14 * q, 4, 2, 0.7)
  crust: spline(spread + 0.8 * flakes, -0.25, bloom, 0.08, rust, 0.5, 0.2 * rust)
  # At its true size it has more to show, from close up.
  mottle: 1 + true_size * 0.7 * noise(260 * q)
materials:
  rust:
    unit: 150
    color: mix(steel * (0.8 + 0.5 * fbm(6 * q, 3)), crust, rusted) * mottle
    metallic: 1 - rusted
    roughness: mix(0.36, 0.9, rusted)
    specular: 0.2
    bump: scale * rusted * (0.003 + relief * flakes)
