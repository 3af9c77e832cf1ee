# Green nephrite, which light soaks into, with pale clouds and dark flecks.
let:
  scale: 1
  seed: 0
  stone: "#3f9a62"
  cloud: "#b4dcb0"
  fleck: "#123a22"
  cloudiness: 1
  translucency: 1
  q: p / scale + 20 * hash3(seed)
  felted: q + 0.3 * improved.fbm3(1.8 * q, 3)
  clouding: cloudiness * smoothstep(-0.1, 0.6, fbm(1.6 * felted, 5, 2, 0.6) + true_size * 0.7 * fbm(q / 6, 2))
  flecks: smoothstep(0.42, 0.62, fbm(14 * felted, 2)) * smoothstep(0, 0.3, improved(2.3 * q + 5))
materials:
  jade:
    unit: 50
    color: mix(mix(stone, cloud, clouding), fleck, 0.8 * flecks)
    roughness: 0.14
    ior: 1.61
    subsurface: translucency * scale * mix(0.12, 0.05, clouding)
