# A planet: land and sea, a veil of clouds that casts shadows, and air that scatters blue.
version: 2
image: { width: 960, height: 540, samples: 64, denoise: true, tonemap: filmic, filter: gaussian }
camera: { position: [0, 0, 6], target: [0, 0, 0], fov: 22 }
background: 0
lights: [{ type: sun, from: [-4, 2, 3.5], intensity: 4.5, angle: 0.5 }]
let:
  height: fbm(1.3 * p + 4, 9, 2, 0.56) - 0.07
  dry: smoothstep(-0.15, 0.3, fbm(2.5 * p + 11, 6, 2, 0.6) + 0.25 - 0.6 * abs(p.y))
  land: mix(mix(color("#28481c"), color("#b39662"), dry), color("#5c4c3c"), smoothstep(0.2, 0.5, height))
  sea: mix(color("#04183c"), color("#0f5670"), smoothstep(-0.09, 0, height))
  ice: smoothstep(0.88, 0.9, abs(p.y) + 0.2 * height)
  winds: p * vec3(1, 1.7, 1) + 0.3 * fbm3(1.7 * p, 3)
  cover: smoothstep(0.02, 0.5, fbm(2.3 * winds + 20, 7, 2.1, 0.62))
objects:
  - shape: sphere
    material:
      mix: [{ color: sea, roughness: 0.35, ior: 1.33 }, { color: "mix(land, vec3(0.9), ice)", bump: 0.03 * height }]
      mask: max(smoothstep(-0.003, 0.003, height), ice)
  - { shape: sphere, radius: 1.01, material: { color: 0.95, opacity: cover } }
  - shape: sphere
    radius: 1.09
    volume: { density: "6 * exp(-max(length(p) - 1, 0) / 0.016)", color: [0.18, 0.45, 1] }
