# Oak, with open pores along its rings, and pale rays.
let:
  scale: 1
  seed: 0
  wood: "#c1955c"
  ring: "#7c532b"
  q: p / scale + 20 * hash3(seed)
  # The trunk runs along y, a little askew, and its pith is off to one side.
  trunk: rotate(p / scale, vec3(7, 0, 5)) + vec3(0.55, 0, 0.3) + 0.4 * (hash3(seed) - 0.5)
  radius: length(trunk.xz) + 0.13 * improved.fbm(q * vec3(1.3, 0.4, 1.3), 3) + 0.006 * noise(q * vec3(25, 3, 25))
  years: 13 * radius + 1.3 * improved(vec3(4 * radius, 0.37, 0.61))
  season: fract(years)
  fibres: fbm(q * vec3(70, 3, 70), 2)
  early: smoothstep(0, 0.06, season) * (1 - smoothstep(0.15, 0.55, season))
  pores: smoothstep(0.02, 0.22, noise(q * vec3(110, 9, 110)) + 0.3 * early - 0.16)
  rays: smoothstep(0.3, 0.5, improved(vec3(45 * atan(trunk.z, trunk.x), 9 * q.y, 5 * radius)))
materials:
  oak:
    color: mix(wood * (1 + 0.5 * fibres + 0.16 * (hash(floor(years)) - 0.5) + 0.2 * rays), ring, 0.4 * early + 0.55 * pores)
    bump: scale * -0.0006 * pores
    roughness: 0.45
    coat: { weight: 0.6, roughness: 0.18 }
