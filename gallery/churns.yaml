# A model as its file has it, and with rust mixed over that. `npm run gallery -- churns` writes the model.
image: { width: 1200, height: 750, samples: 128, tonemap: neutral }
camera: { position: [0, 2.9, 6.4], target: [0, 1, 0], fov: 25 }
let:
  eaten: smoothstep(0.05, 0.2, fbm(2.5 * p, 6) - 0.2 * p.y + 0.5 * occlusion)
objects:
  - { shape: mesh, file: ../build/gallery/churn.glb, stand: true, translate: [-0.9, 0, 0] }
  - shape: mesh
    file: ../build/gallery/churn.glb
    stand: true
    translate: [0.9, 0, 0]
    material:
      {
        mix: [own, { preset: rust, scale: 0.4, metallic: 0, roughness: 0.9, colors: { steel: "#4a2c1c" } }],
        mask: eaten,
      }
  - { shape: plane, material: { color: 0.55 } }
