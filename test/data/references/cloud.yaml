# A cloud and a ball of jade in thin fog.
fog: { density: 0.03, height: 2 }
objects:
  - { shape: sphere, translate: [-1.2, 0, 0], volume: { density: "6 * (0.3 + fbm(2 * p, 3))", color: 0.9, anisotropy: 0.4 } }
  - { shape: sphere, translate: [1.2, 0, 0], material: jade }
  - { shape: plane, translate: [0, -1, 0] }
