# A plain varnished hardwood, and the model behind every species.
let:
  scale: 1
  seed: 0
  wood: "#c9a273"
  ring: "#94683d"
  streak: "#a67c50"
  knot: "#4f2c16"
  # The figures. Lengths are in millimetres, and the rest run from 0 to 1.
  ring_width: 3
  latewood: 0.4
  contrast: 0.45
  pores: 0.3
  pore_size: 0.12
  ring_porous: 0
  rays: 0.15
  ray_height: 1
  knots: 0
  streaks: 0.4
  wander: 4
  curl: 0
  ribbon: 0
  board_width: 150
  cut: 0

  # The piece, in millimetres. A wide panel is glued up from boards, and a floor's boards have ends.
  place: (p - piece_center) * 250 / scale
  size: piece_size * 250 / scale
  faces_z: 1.2 * size.x >= size.z
  # A map that tiles holds whole boards, and goes along the grain and back at another depth.
  loop: tau * place.y / size.y
  at: "tiled && faces_z ? vec3(repeat(place.x + 0.37 * width, size.x), size.y / 5 * sin(loop), 4 * cos(loop)) : place"
  section: "faces_z ? at.xz : at.zx"
  sides: "faces_z ? size.xz : size.zx"
  is_panel: board_width > 0 && sides.x > max((2 - 1.5 * tiled) * board_width, 4 * sides.y)
  boards: "is_panel ? round(sides.x / board_width) : 1"
  width: sides.x / boards
  lane: "is_panel ? floor(section.x / width * 0.9999 + mod(boards, 2) / 2) : 0"
  across: "is_panel ? section.x - (lane + 0.5 - mod(boards, 2) / 2) * width : section.x"
  butt: "is_panel && size.y > 4000 ? floor(at.y / 1700 + hash(lane)) : 0"
  luck: hash3(seed + 0.618 * piece, lane + 0.37 * butt)
  more: fract(61 * luck.yzx)
  q: at + 1500 * luck

  # The log. The pith lies outside the board, and sweeps towards its face and away, which draws the arches.
  sawn: vec2(sin(radians(cut)), cos(radians(cut)))
  sweep: q.y / 330 + 0.6 * sin(q.y / 537)
  reach: dot(abs(sawn), min(vec2(width, sides.y), 4000)) / 2 + (40 + 70 * more.x) * min(1, 0.25 + width / 100)
  trunk: vec2(across, section.y * sign(more.z - 0.3)) + sawn * (reach + min(14, 0.2 * reach) * sin(sweep)) + vec2(sawn.y * (more.y - 0.5) * 0.5 * min(width, 200), 0)
  round: length(trunk)
  angle: atan(trunk.x, trunk.y)

  # A knot is a branch that runs out from the pith. The rings swell around it, and the fibres follow them.
  whorl: vec2(1.5 * angle + 9 * luck.x, q.y / 300 + 0.41 * floor(1.5 * angle + 9 * luck.x))
  branch: hash3(floor(whorl.x) + 99 * luck.y, floor(whorl.y))
  beside: fract(whorl) - 0.4 - 0.2 * branch.xy
  near: (knots > 0) * (branch.z < knots) * pow(saturate(1 - dot(beside, beside) / 0.16), 2)
  radii: length(beside * vec2(round / 1.5, 250)) / (round * (0.035 + 0.07 * fract(17 * branch.x)))
  swelling: 16 * near / (1 + 0.22 * radii * radii)
  core: smoothstep(0, 0.1, near) * (1 - smoothstep(0.85, 1.1, radii + 0.3 * fibre))

  # The years. Each has pale earlywood, and then dense latewood that ends sharply.
  drift: improved.fbm(q / vec3(80, 480, 80), 2, 3.7, 0.22)
  fibre: fbm(q / vec3(2.6, 70, 2.6), 2, 4.3, 0.9)
  radius: round + 2 * wander * drift - swelling + 0.12 * ring_width * fibre
  age: radius / ring_width + 300 * luck.z
  years: age + 0.25 * sin(1.13 * age) + 0.4 * sin(0.47 * age)
  season: fract(years)
  late: pow(smoothstep(1 - 2 * latewood, 1 - 0.2 * latewood, season), 2) * (1 - smoothstep(0.93, 1, season))
  early: smoothstep(0, 0.05, season) * (1 - smoothstep(0.12, 0.42, season))
  band: mix(late, early, ring_porous) * (0.7 + 0.5 * hash(floor(years)))

  # Pores are cut vessels. A ring-porous wood crowds them into its earlywood.
  vessels: improved(rotate_y(q, 23) / vec3(2.2 * pore_size, 50 * pore_size, 2.2 * pore_size))
  open: pores * smoothstep(0.05, 0.25, vessels - 0.14 + ring_porous * (0.42 * early - 0.12))
  # Rays are ribbons that run out from the pith. They are dashes on a flat-sawn face, and flakes on a quarter-sawn one.
  flake: rays * smoothstep(0.28, 0.42, improved(vec3((angle * 110 + 3 * drift + 0.035 * at.y) / (0.35 + 0.03 * ray_height), q.y / (1.2 * ray_height) + 9 * drift, radius / (6 + 2.5 * ray_height))))
  stain: smoothstep(-0.35, 0.5, improved(vec3(radius / 17, q.y / 700, 2 * angle) + 50 * more) + 0.5 * fibre)
  ripple: improved(q / vec3(35, 90 - 81 * (curl > 0), 35) + vec3(0, curl * (0.35 * sin(round / 17) + sin(q.y / 45 + round / 60)), 0))
  dip: (0.05 + 0.3 * curl) * ripple + 0.13 * ribbon * sin(round / 3.5 + 1.5 * sin(round / 11) + 2.5 * ripple) + 0.15 * swelling * beside.y

  timber: mix(mix(wood, streak, streaks * stain), ring, saturate(contrast * band + 0.5 * open + 0.04 * swelling))
  # End grain drinks the finish, and is darker.
  shade: (0.16 + 0.25 * pores) * fibre - 0.35 * open - 0.22 * n.y * n.y + 0.6 * dip * (curl + ribbon > 0)
  tone: (0.84 + 0.3 * more.y) * (1 + vec3(0.8, 1, 1.25) * shade)
materials:
  wood:
    unit: 250
    grain: auto
    color: mix(mix(timber * tone, 1.12 * wood, flake), knot * (1.5 + 0.6 * sin(17 * radii) - 0.6 * radii * core), core)
    bump: "pores > 0 ? scale / 250 * -0.1 * pore_size * pores * smoothstep(0.15, 0.4, vessels) : 0"
    roughness: 0.5
    specular: 0.3
    coat: { weight: 0.7, roughness: 0.17 }
    fibres: { weight: 0.4, direction: [dip, 1, dip] }
