# A sculptor's white marble, which light soaks into, with a few soft veins.
let:
  scale: 1
  seed: 0
  stone: "#f2eee6"
  vein: "#9a968f"
  q: p / scale + 20 * hash3(seed)
  layers: rotate(q, vec3(35, 10, 40)) * vec3(0.4, 1.1, 0.4)
  sheet: improved(0.7 * layers) + 0.16 * improved.fbm(1.7 * q, 5, 2, 0.55)
  veining: exp(-abs(sheet) / 0.035) * smoothstep(-0.2, 0.4, improved(1.2 * q + 3))
materials:
  statuary_marble:
    color: mix(stone, vein, saturate(0.8 * veining + 0.12 * smoothstep(0, 0.6, fbm(3 * layers, 4))))
    roughness: 0.25
    subsurface: 0.025 * scale
