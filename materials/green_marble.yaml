# Dark green serpentine, broken by a net of pale veins.
let:
  scale: 1
  seed: 0
  stone: "#17493a"
  shade: "#071f1a"
  vein: "#cfe3d5"
  vein_width: 0.028
  waviness: 0.22
  q: p / scale + 20 * hash3(seed)
  broken: q + waviness * improved.fbm3(2.2 * q, 4, 2, 0.55)
  strength: smoothstep(-0.3, 0.35, improved(1.7 * q + 3))
  body: mix(shade, stone, saturate(0.3 + 0.4 * cell_random(2.2 * broken) + 1.5 * fbm(5 * q, 5, 2, 0.7)))
  net: line(cell_border(2.2 * broken), 0.003 + vein_width * strength) * strength + 0.22 * line(cell_border(6 * broken), 0.016) * (1 - strength)
  # At its true size it has more to show, from close up and on a large slab.
  mottle: 1 + true_size * (1.1 * fbm(60 * q, 3, 2.4, 0.8) + 0.8 * fbm(q / 3, 2))
functions:
  # 1 where f is 0, and fading to either side over about this width.
  line(f, width): exp(-abs(f) / width)
materials:
  green_marble:
    unit: 200
    color: mix(body, vein, saturate(net + 0.05 * smoothstep(0.1, 0.4, fbm(4 * q + 9, 4)))) * mottle
    roughness: 0.12
