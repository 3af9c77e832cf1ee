# The Stanford Bunny in weathered rock, sawn open to show agate. `npm run gallery` writes its mesh from the package `bunny`.
image: { width: 1200, height: 900, samples: 48, denoise: true, tonemap: neutral }
camera: { position: [1.3, 2, 4.4], target: [0, 0.68, 0], fov: 22 }
objects:
  - shape: difference
    of:
      - {
          shape: mesh,
          file: ../build/gallery/bunny.obj,
          fit: true,
          stand: true,
          subdivisions: 3,
          smooth: 180,
          material: rock,
        }
      - { shape: box, size: [1.6, 1.2, 1], translate: [0.72, 0.92, 0.66], material: agate }
  - { shape: plane, material: { color: 0.35 } }
