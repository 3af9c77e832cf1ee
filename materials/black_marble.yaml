# Black marble, with gold veins and white threads.
let:
  scale: 1
  seed: 0
  stone: "#111113"
  vein: "#d2a656"
  thread: "#d9d6cf"
  vein_width: 0.06
  threads: 0.6
  waviness: 0.4
  q: p / scale + 20 * hash3(seed) + true_size * vec3(3.3, 1.4, 2.3)
  layers: rotate(q, vec3(10, 30, -40)) * vec3(0.5, 1.4, 0.5)
  warp: waviness * improved.fbm(2 * q, 5, 2, 0.58)
  main: improved(0.9 * layers) + 0.4 * warp
  fine: improved(rotate(1.5 * q, vec3(40, 0, 25)) + 5) + 0.35 * warp
  strength: smoothstep(-0.25, 0.4, improved(1.4 * q + 3) + true_size * (0.7 * improved(0.22 * layers) - 0.15))
  # At its true size, hairlines show from close up, and the veins gather into drifts.
  hairlines: true_size * 0.12 * line(improved(9 * layers + 3 * warp) + 0.1 * noise(70 * q), 0.02)
  haze: 0.035 * smoothstep(0, 0.5, fbm(3 * layers, 5, 2, 0.65)) + hairlines
functions:
  # 1 where f is 0, and fading to either side over about this width.
  line(f, width): exp(-abs(f) / width)
materials:
  black_marble:
    unit: 130
    color: mix(mix(stone, thread, haze + threads * line(fine, 0.005) * (1 - strength)), vein * (0.8 + 1.2 * fbm(14 * q, 3)), smoothstep(0.25, 0.5, line(main + 0.04 * fbm(12 * q, 3), 0.005 + vein_width * (1 - 0.4 * true_size) * strength * strength)))
    roughness: 0.1
