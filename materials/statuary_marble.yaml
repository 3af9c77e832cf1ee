# A sculptor's white marble, which light soaks into, with a few soft veins.
let:
  scale: 1
  seed: 0
  stone: "#f2eee6"
  vein: "#9a968f"
  vein_width: 0.035
  translucency: 1
  q: p / scale + 20 * hash3(seed)
  layers: rotate(q, vec3(35, 10, 40)) * vec3(0.4, 1.1, 0.4)
  sheet: improved(0.7 * layers) + 0.16 * improved.fbm(1.7 * q, 5, 2, 0.55)
  veining: exp(-abs(sheet) / vein_width) * smoothstep(-0.2, 0.4, improved(1.2 * q + 3))
  # At its true size it has more to show, from close up.
  mottle: 1 + true_size * 0.1 * fbm(25 * q, 3, 2.7, 0.9)
materials:
  statuary_marble:
    unit: 160
    color: mix(stone, vein, saturate(0.8 * veining + 0.12 * smoothstep(0, 0.6, fbm(3 * layers, 4)))) * mottle
    roughness: 0.25
    subsurface: 0.025 * translucency * scale
