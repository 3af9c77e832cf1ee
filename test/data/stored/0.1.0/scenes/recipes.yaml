# Recipes that name no preset, a stretched argument, a noise in the sky, and a displaced floor.
image: { width: 960, height: 540, integrator: direct }
camera: { position: [0, 2, 7], target: [0, 0.3, 0], fov: 35 }
background: 0.4 + 0.5 * noise(6 * p)
lights: [{ type: sun }]
noise: { seed: 7 }
noises:
  tiled: { period: 4 }
  cells: cellular
objects:
  - { shape: plane, displace: 0.25 * noise(p), translate: [0, -1, 0], material: { color: 0.5 + 0.5 * cells(2 * p) - 0.3 } }
  - { shape: sphere, translate: [-1.3, 0.2, 0], material: { color: "0.5 + noise(p * vec3(1, 5, 1))" } }
  - { shape: sphere, translate: [1.3, 0.2, 0], material: { color: "0.2 + 0.6 * tiled.turbulence(2 * p, 3)" } }
