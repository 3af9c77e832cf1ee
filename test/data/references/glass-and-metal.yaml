# Every input of the material is a field: hammered copper, glass frosted in veins, and a ball that glows through cracks.
image: { width: 980, height: 420, samples: 128, tonemap: filmic, filter: gaussian, exposure: 0.3, clamp: 4 }
camera: { position: [0, 2.4, 10], target: [0, -0.12, 0], fov: 18 }
background: mix(color("#15181e"), color("#9fb0c8"), smoothstep(0, 0.8, p.y))
lights:
  - { type: sun, from: [-5, 5, 3], intensity: 2, color: "#ffeed8", angle: 22 }
objects:
  - shape: plane
    translate: [0, -1, 0]
    material:
      color: >-
        mix(color("#7d776f"), color("#101216"), smoothstep(2, 8, length(p.xz)))
        * (1 + 0.8 * stripes(p.x + 0.25 * noise(0.7 * p), 2))
  - shape: sphere
    translate: [-2.3, 0, 0]
    material: { metallic: 1, color: "#f6b088", roughness: 0.2, bump: 0.022 * noise(5 * p) }
  - shape: sphere
    material:
      transmission: 1
      color: "#e6f6f2"
      roughness: 0.45 * smoothstep(0.1, 0.2, fbm(1.6 * p, 3))
  - shape: sphere
    translate: [2.3, 0, 0]
    material:
      color: 0.03
      roughness: 0.4
      bump: 0.04 * turbulence(2 * p, 4)
      emission: 7 * color("#ff6a1e") * pow(1 - smoothstep(0, 0.09, abs(fbm(2 * p, 3))), 2)
