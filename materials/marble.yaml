# White marble, with grey clouding and veins of many widths.
let:
  scale: 1
  seed: 0
  stone: "#f1efea"
  cloud: "#b6bac0"
  vein: "#484e58"
  vein_width: 0.07
  cloudiness: 0.6
  waviness: 0.5
  q: p / scale + 20 * hash3(seed)
  # Veins are sheets, so the stone is squeezed across them.
  layers: rotate(q, vec3(20, 15, 55)) * vec3(0.45, 1.3, 0.45)
  warp: waviness * improved.fbm(1.5 * q, 5, 2, 0.55)
  main: improved(0.8 * layers) + 0.35 * warp
  fine: improved(2.1 * layers + 7) + 0.6 * warp
  strength: smoothstep(-0.3, 0.35, improved(1.1 * q + 3) + true_size * 0.8 * improved(0.25 * layers))
  clouding: smoothstep(-0.25, 0.55, fbm(2.5 * layers + warp, 5, 2, 0.62)) * cloudiness + 0.55 * line(main, 0.13) * strength
  veining: line(main, 0.008 + vein_width * (1 - 0.7 * true_size) * strength * strength) * (0.5 + 0.65 * strength) + 0.6 * line(fine, 0.022) * (1 - 0.6 * strength)
  # At its true size it has more to show, from close up.
  mottle: 1 + true_size * (0.14 * fbm(40 * q, 3, 2.7, 0.9) - 0.35 * line(improved(14 * layers + 4 * warp), 0.05))
functions:
  # 1 where f is 0, and fading to either side over about this width.
  line(f, width): exp(-abs(f) / width)
materials:
  marble:
    unit: 300
    color: mix(mix(stone, cloud, saturate(clouding)), vein, saturate(veining)) * mottle
    roughness: 0.12
