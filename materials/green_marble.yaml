# Dark green serpentine, broken by a net of pale veins.
let:
  scale: 1
  seed: 0
  stone: "#17493a"
  shade: "#071f1a"
  vein: "#cfe3d5"
  q: p / scale + 20 * hash3(seed)
  broken: q + 0.22 * improved.fbm3(2.2 * q, 4, 2, 0.55)
  strength: smoothstep(-0.3, 0.35, improved(1.7 * q + 3))
  body: mix(shade, stone, saturate(0.3 + 0.4 * cell_random(2.2 * broken) + 1.5 * fbm(5 * q, 5, 2, 0.7)))
  net: line(cell_border(2.2 * broken), 0.003 + 0.028 * strength) * strength + 0.22 * line(cell_border(6 * broken), 0.016) * (1 - strength)
functions:
  # 1 where f is 0, and fading to either side over about this width.
  line(f, width): exp(-abs(f) / width)
materials:
  green_marble:
    color: mix(body, vein, saturate(net + 0.05 * smoothstep(0.1, 0.4, fbm(4 * q + 9, 4))))
    roughness: 0.12
