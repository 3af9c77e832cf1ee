# Blue-grey slate, split into thin leaves.
let:
  scale: 1
  seed: 0
  stone: "#50565e"
  stain: "#6b5c48"
  relief: 0.014
  staining: 0.35
  q: p / scale + 20 * hash3(seed)
  leaves: 6 * improved.fbm(rotate(q, vec3(25, 0, 20)) * vec3(0.5, 1.3, 0.7), 6, 2, 0.48)
  steps: floor(leaves) + smoothstep(0.75, 1, fract(leaves))
  # At its true size it has more to show, from close up.
  mottle: 1 + true_size * 0.4 * fbm(q * vec3(150, 400, 150), 2)
materials:
  slate:
    unit: 200
    color: mix(stone * (0.8 + 0.35 * hash(floor(leaves)) + 0.5 * fbm(20 * q, 3)), stain, staining * smoothstep(0.15, 0.55, fbm(1.6 * q, 5, 2, 0.65))) * mottle
    bump: scale * (relief * steps + 0.0008 * fbm(30 * q, 2))
    roughness: 0.5
