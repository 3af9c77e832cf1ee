# No version and no noise: the defaults, on shapes with edges and bumps.
image: { width: 960, height: 480 }
camera: { position: [0, 3, 11], target: [0, 0, 0], fov: 21 }
materials:
  spots: { color: "0.5 + 0.9 * fbm(2 * p, 2)" }
objects:
  - { shape: box, size: 1.4, rotate: [20, 35, 0], translate: [-2.7, 0.9, 0], material: spots }
  - { shape: box, size: 1.3, displace: 0.2 * noise(2 * p), rotate: [20, 35, 0], translate: [-0.9, -0.9, 0], material: spots }
  - { shape: cylinder, radius: 0.7, height: 1.2, rotate: [30, 0, 0], translate: [0.9, 0.9, 0], material: spots }
  - { shape: torus, radius: 0.6, tube: 0.3, displace: 0.15 * noise(3 * p), rotate: [50, 0, 0], translate: [2.7, -0.9, 0], material: spots }
  - { shape: sphere, radius: 0.7, displace: 0.2 * noise(3 * p), translate: [-2.7, -0.9, 0], material: spots }
  - { shape: icosphere, radius: 0.7, subdivisions: 4, displace: 0.2 * noise(3 * p), translate: [-0.9, 0.9, 0], material: spots }
  - { shape: mesh, file: wedge.obj, subdivisions: 4, displace: 0.2 * noise(2 * p), rotate: [15, 30, 0], translate: [0.9, -0.9, 0], material: spots }
  - { shape: implicit, field: "length(p) - 0.7 + 0.3 * noise(2 * p)", bounds: [[-1, -1, -1], [1, 0.5, 1]], translate: [2.7, 0.9, 0], material: spots }
