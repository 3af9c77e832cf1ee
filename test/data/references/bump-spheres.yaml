# Ken Perlin's lumpy, marbled and crinkled spheres (GPU Gems, figure 5-11). All three are perfectly round.
image: { width: 1280, height: 480, samples: 32, integrator: direct }
camera: { position: [0, 0, 12], target: [0, 0, 0], fov: 12.5 }
background: "#14171c"
lights:
  - { type: sun, from: [-3, 4, 4], intensity: 2.8, color: "#fff4e6" }
  - { type: sun, from: [3, -2, 4], intensity: 0.45, color: "#b8ccff", angle: 50 }
objects:
  - shape: sphere
    translate: [-2.25, 0, 0]
    material:
      color: "#d9b382"
      bump: 0.03 * noise(8 * p)
      roughness: 0.4
  - shape: sphere
    material:
      color: "#d8dde3"
      bump: 0.01 * stripes(p.x + 2 * (turbulence(p, 7) - 0.5), 1.6)
      roughness: 0.4
  - shape: sphere
    translate: [2.25, 0, 0]
    material:
      color: "#c27a5a"
      bump: -0.1 * (turbulence(p, 7) - 0.5)
      roughness: 0.4
