# A sphere displaced by seven octaves of the default noise.
image: { width: 320, height: 180, samples: 8, bounces: 2 }
objects:
  - { shape: sphere, displace: "0.25 * fbm(1.5 * p, 7)" }
