# A free implicit shape: a ball carved into a gyroid, traced as a true surface with no step size to tune.
image: { width: 960, height: 640, samples: 32, exposure: 0.25 }
camera: { position: [0, 1.9, 6.4], target: [0, -0.17, 0], fov: 24 }
background: "#101216"
lights:
  - { type: sun, from: [-5, 6, 4], intensity: 2.6, color: "#ffeed8", angle: 7 }
  - { type: sun, from: [1, 2, 3], intensity: 1.1, color: "#d3e2ff", angle: 130 }
  - { type: sun, from: [6, 3, -3], intensity: 1, color: "#cfdfff", angle: 20 }
let:
  q: 6.5 * p
  sheet: abs(dot(sin(q), cos(q.yzx))) / 9 - 0.04
  ball: length(p) - 1
objects:
  - shape: implicit
    # Where both the sheet and the ball are, with the edge between them rounded.
    field: length(max(vec2(sheet, ball) + 0.025, 0)) - 0.025
    bounds: [[-1.05, -1.05, -1.05], [1.05, 1.05, 1.05]]
    rotate: [20, 25, 0]
    material:
      color: >-
        mix(spline(fbm(5 * p, 4), -0.5, color("#0d5550"), 0, color("#2b9484"), 0.5, color("#a9dcc0")),
          color("#f0c987"), smoothstep(-0.022, -0.006, ball))
      roughness: 0.3
  - shape: plane
    translate: [0, -1, 0]
    material:
      color: mix(color("#7b7670"), color("#121419"), smoothstep(0.8, 5.5, length(p.xz)))
