# Dark walnut, with flowing streaks under an oiled finish.
let:
  scale: 1
  seed: 0
  wood: "#6f472c"
  ring: "#2c190f"
  q: p / scale + 20 * hash3(seed)
  # The trunk runs along y, a little askew, and its pith is off to one side.
  trunk: rotate(p / scale, vec3(7, 0, 5)) + vec3(0.55, 0, 0.3) + 0.4 * (hash3(seed) - 0.5)
  radius: length(trunk.xz) + 0.24 * improved.fbm(q * vec3(1.3, 0.4, 1.3), 3) + 0.006 * noise(q * vec3(25, 3, 25))
  years: 15 * radius + 1.3 * improved(vec3(4 * radius, 0.37, 0.61))
  season: fract(years)
  fibres: fbm(q * vec3(70, 3, 70), 2)
  late: smoothstep(0.3, 0.85, season) * (1 - smoothstep(0.85, 1, season))
  streaks: smoothstep(-0.3, 0.45, improved.fbm(vec3(5 * radius, 0.3 * q.y, 0.6), 3))
materials:
  walnut:
    color: mix(wood * (1.15 + 1.1 * fibres), ring, 0.45 * late + 0.5 * streaks)
    bump: scale * 0.0004 * fibres
    roughness: 0.45
    coat: { roughness: 0.14 }
