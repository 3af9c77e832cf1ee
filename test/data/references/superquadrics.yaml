# Cubic against quintic falloff on one displaced superquadric (GPU Gems, figure 5-8): the left shows the grid.
image: { width: 1120, height: 560, samples: 16, integrator: direct }
camera: { position: [0, 0.8, 9], target: [0, 0, 0], fov: 19 }
background: "#14171c"
lights:
  - { type: sun, from: [-5, 4, 3.5], intensity: 3.2, color: "#fff4e6" }
  - { type: sun, from: [2, -1, 4], intensity: 0.4, color: "#b8ccff" }
noises:
  cubic: { preset: improved, falloff: cubic }
  quintic: improved
materials:
  glaze: { color: "#cfc6b4", roughness: 0.45 }
objects:
  - shape: superquadric
    exponents: [0.3, 0.3]
    displace: 0.1 * cubic(2 * p)
    translate: [-1.4, 0, 0]
    material: glaze
  - shape: superquadric
    exponents: [0.3, 0.3]
    displace: 0.1 * quintic(2 * p)
    translate: [1.4, 0, 0]
    material: glaze
