# Built-in materials on a box, a displaced icosphere and a cut solid, with nothing but defaults.
objects:
  - { shape: box, rotate: [0, 35, 0], translate: [-2.6, 0, 0], material: oak }
  - { shape: icosphere, subdivisions: 4, displace: 0.2 * noise(2 * p), material: patina }
  - shape: difference
    translate: [2.4, 0, 0]
    of:
      - { shape: sphere, material: granite }
      - { shape: box, size: 1.2, translate: [0.5, 0.5, 0.5], material: malachite }
