# White marble, with grey clouding and veins of many widths.
let:
  scale: 1
  seed: 0
  stone: "#f1efea"
  cloud: "#b6bac0"
  vein: "#484e58"
  q: p / scale + 20 * hash3(seed)
  # Veins are sheets, so the stone is squeezed across them.
  layers: rotate(q, vec3(20, 15, 55)) * vec3(0.45, 1.3, 0.45)
  warp: 0.5 * improved.fbm(1.5 * q, 5, 2, 0.55)
  main: improved(0.8 * layers) + 0.35 * warp
  fine: improved(2.1 * layers + 7) + 0.6 * warp
  strength: smoothstep(-0.3, 0.35, improved(1.1 * q + 3))
  clouding: smoothstep(-0.25, 0.55, fbm(2.5 * layers + warp, 5, 2, 0.62)) * 0.6 + 0.55 * line(main, 0.13) * strength
  veining: line(main, 0.008 + 0.07 * strength * strength) * (0.5 + 0.65 * strength) + 0.6 * line(fine, 0.022) * (1 - 0.6 * strength)
functions:
  # 1 where f is 0, and fading to either side over about this width.
  line(f, width): exp(-abs(f) / width)
materials:
  marble:
    color: mix(mix(stone, cloud, saturate(clouding)), vein, saturate(veining))
    roughness: 0.12
