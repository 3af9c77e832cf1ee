# Steel that is rusting through, in flaking patches.
let:
  scale: 1
  seed: 0
  rust: "#8a3f1a"
  bloom: "#c9772f"
  steel: "#83868b"
  q: p / scale + 20 * hash3(seed)
  spread: fbm(1.8 * q, 7, 2, 0.72) + 0.2 * fbm(q * vec3(9, 1, 9), 2) + 0.5 * occlusion
  rusted: smoothstep(-0.2, -0.06, spread)
  flakes: fbm(14 * q, 4, 2, 0.7)
  crust: spline(spread + 0.8 * flakes, -0.25, bloom, 0.08, rust, 0.5, 0.2 * rust)
materials:
  rust:
    color: mix(steel * (0.8 + 0.5 * fbm(6 * q, 3)), crust, rusted)
    metallic: 1 - rusted
    roughness: mix(0.36, 0.9, rusted)
    specular: 0.2
    bump: scale * rusted * (0.003 + 0.012 * flakes)
