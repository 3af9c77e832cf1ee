# The Stanford Bunny, from the Stanford 3D Scanning Repository. `npm run gallery` writes its mesh from the package `bunny`.
version: 2
image: { width: 1120, height: 700, samples: 32, denoise: true, tonemap: filmic, filter: gaussian, exposure: 0.3 }
camera: { position: [0.3, 0.9, 4.6], target: [0.1, -0.04, 0], fov: 24, aperture: 0.05 }
background: mix(color("#20242c"), color("#8fa0b8"), smoothstep(0, 0.9, p.y))
lights:
  - { type: sun, from: [-5, 5, 3], intensity: 2.6, color: "#ffeed8", angle: 14 }
  - { type: sun, from: [4, 2.5, -4], intensity: 1.2, color: "#cfe0ff", angle: 25 }
objects:
  - shape: mesh
    file: ../build/gallery/bunny.obj
    fit: true
    subdivisions: 3
    smooth: 180
    rotate: [0, 12, 0]
    material: { preset: marble, scale: 0.6 }
  - shape: plane
    translate: [0, -0.725, 0]
    material:
      color: mix(color("#4a4642"), color("#0d0e11"), smoothstep(0.8, 5, length(p.xz))) * (1 + 0.3 * fbm(9 * p, 3))
