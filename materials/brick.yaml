# Red bricks in courses along y, with sunken mortar.
let:
  scale: 1
  seed: 0
  clay: "#a3472f"
  burnt: "#58291f"
  mortar: "#bdb6a8"
  joint_width: 1
  burning: 1
  q: p / scale + 20 * hash3(seed)
  # At its true size a brick and its joint are 225 by 75 mm.
  size: "true_size ? vec3(0.6, 0.2, 0.6) : vec3(0.5, 0.2, 0.5)"
  wall: p / scale + vec3(0.13, 0.095, 0.13)
  # A face that ran along a joint would be all mortar, so joints that lie along the surface are moved away.
  joints: abs(repeat(wall / size + vec3(1, 0, 1) * mod(floor(wall.y / size.y), 2) / 2, 1)) * size + step(0.75, abs(n))
  joint: min(joints.x, joints.y, joints.z) / joint_width + 0.012 * fbm(16 * q, 3)
  face: smoothstep(0.011, 0.018, joint)
  firing: hash(brick_random(wall, size), seed)
  grit: noise(85 * q) + 0.7 * fbm(24 * q, 2)
  # At its true size it has more to show, from close up.
  mottle: 1 + true_size * 0.7 * fbm(300 * q, 2, 2.6, 0.8)
materials:
  brick:
    unit: 375
    color: mix(mortar, mix(clay * (0.8 + 0.5 * hash(firing)), burnt, saturate(burning * (pow(firing, 3) + 0.9 * fbm(7 * q, 3)))), face) * (1 + 0.55 * grit) * mottle
    bump: scale * (0.012 * smoothstep(0.006, 0.028, joint) + 0.003 * grit + 0.0012 * (mottle - 1))
