# Pine, with sharp amber rings and knots.
let:
  scale: 1
  seed: 0
  wood: "#e8c892"
  ring: "#b5733a"
  knot: "#5a2f16"
  q: p / scale + 20 * hash3(seed)
  # Branches leave the trunk sideways, and the rings flow around them.
  trunk: rotate(p / scale, vec3(7, 0, 5)) + vec3(0.55, 0, 0.3) + 0.4 * (hash3(seed) - 0.5)
  branch: cell_distance(vec2(1.3 * atan(trunk.z, trunk.x), 0.75 * q.y)) / min(1, 0.3 + length(trunk.xz))
  radius: length(trunk.xz) + 0.09 * improved.fbm(q * vec3(1.2, 0.35, 1.2), 2) - 0.22 * exp(-7 * branch)
  season: fract(9 * radius + 0.9 * improved(vec3(4 * radius, 0.37, 0.61)))
  late: smoothstep(0.35, 0.92, season) * (1 - smoothstep(0.92, 1, season))
  fibres: fbm(q * vec3(70, 3, 70), 2)
materials:
  pine:
    color: mix(mix(wood, ring, late * late) * (1 + 0.35 * fibres), knot * (1.4 + 0.5 * sin(260 * branch)), 1 - smoothstep(0.06, 0.1, branch))
    bump: scale * 0.0008 * late
    roughness: 0.5
    coat: { weight: 0.5, roughness: 0.2 }
