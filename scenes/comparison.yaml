# The scene that `surflet compare` uses when it is given none. Each object can show a different fault of a noise.
version: 2
image: { width: 960, height: 540, samples: 8, exposure: 0.1, integrator: direct }
camera: { position: [0, 5.6, 10.4], target: [0, -0.2, -0.2], fov: 22.5 }
background: "#161a21"
lights:
  - { type: sun, from: [-4, 5, 5], intensity: 2.2, color: "#fff3e4", angle: 5 }
  - { type: sun, from: [1.5, 5, 9], intensity: 1.1, color: "#dbe7ff", angle: 12 }
let:
  vein: abs(sin(2 * p.x + p.y + 4 * turbulence(1.2 * p + 0.37, 3)))
  # The warp and the bumps are always Perlin's noise, so that only the pattern changes from one picture to the next.
  warp: 0.45 * vec3(improved(1.5 * p), improved(1.5 * p + 5.2), improved(1.5 * p + 9.7))
objects:
  # One octave as colour shows splotches.
  - shape: sphere
    radius: 0.9
    translate: [-1.1, -0.1, 1.5]
    material:
      color: mix(color("#10283f"), color("#f6ecd6"), smoothstep(-0.45, 0.55, noise(12 * p)))
  # A pattern may break at a sharp edge.
  - shape: box
    size: 1.6
    rotate: [0, 57, 0]
    translate: [-2.9, -0.2, -1.2]
    material:
      color: spline(vein, 0, color("#16323a"), 0.25, color("#5d8f8b"), 0.7, color("#e9e6da"), 1, color("#f7f3ea"))
      roughness: 0.25
  # Bumps may tear it into worms.
  - shape: icosphere
    subdivisions: 5
    displace: 0.08 * improved(5 * p)
    translate: [0, 0.05, -1.5]
    material:
      color: mix(color("#2c4420"), color("#e8edcf"), smoothstep(-0.6, 0.6, sin(12 * noise(1.4 * p + 0.37))))
  # One octave as bump, over faces that lie along the lattice and round edges.
  - shape: superquadric
    exponents: [0.35, 0.35]
    scale: 0.8
    rotate: [0, 25, 0]
    translate: [2.9, -0.2, -1.2]
    material: { color: "#c2703d", roughness: 0.35, bump: 0.025 * noise(7 * p) }
  # A warp may shatter it.
  - shape: sphere
    radius: 0.9
    translate: [1.1, -0.1, 1.5]
    material:
      color: mix(color("#3d1420"), color("#f3d9a4"), smoothstep(-0.45, 0.55, noise(7 * (p + warp))))
  # The floor's noise shows aliasing. Its offset keeps it off the lattice, where most noises are at their worst.
  - shape: plane
    translate: [0, -1, 0]
    material:
      color: (0.13 + 0.12 * noise(12 * p + 0.37)) * (1 - smoothstep(3, 14, length(p.xz)))
