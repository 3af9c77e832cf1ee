# The Stanford Bunny in jade, lit from behind. `npm run gallery` writes its mesh from the package `bunny`.
version: 2
image: { width: 960, height: 540, samples: 96, denoise: true, tonemap: filmic, filter: gaussian }
camera: { position: [0.3, 0.8, 4.6], target: [0.05, -0.02, 0], fov: 23 }
background: color("#6d7888") * smoothstep(0.05, 0.8, p.y)
lights:
  - { type: area, position: [1.6, 2, -2.2], size: 1.2, intensity: 75, color: "#fff1d6" }
  - { type: area, position: [-3, 3, 3], size: [2, 1.4], intensity: 40, color: "#e4eeff" }
objects:
  - shape: mesh
    file: ../build/gallery/bunny.obj
    fit: true
    subdivisions: 3
    smooth: 180
    rotate: [0, 12, 0]
    material: { preset: jade, scale: 0.8 }
  - shape: plane
    translate: [0, -0.725, 0]
    material: { color: "0.04 * exp(-0.16 * dot(p.xz, p.xz))" }
