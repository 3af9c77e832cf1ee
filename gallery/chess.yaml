# An oak table with a chess set, all at its true size. No material is scaled or turned.
units: mm
image: { width: 1440, height: 900, samples: 48, denoise: true, tonemap: neutral }
camera: { position: [760, 470, 1020], target: [40, -70, 30], fov: 27 }
let:
  kind: "index > 7 ? 0 : index == 4 ? 5 : min(index, 7 - index) + 1" # pawn, rook, knight, bishop, queen, king
  top: ramp(kind, 0, 30, 1, 36, 2, 18, 3, 44, 5, 62)
  h: p - vec3(0, top, 0)
  stem: max(0.7 * (length(p.xz) - (13 + kind) * spline(p.y / top, 0, 1, 0.1, 1.05, 0.2, 0.8, 0.27, 0.78, 0.42, 0.46, 0.86, 0.32, 0.94, 0.65, 1, 0.35)), -p.y, h.y)
  horse: smin(smin(capsule_distance(h, vec3(3, 4, 0), vec3(4, 29, 0), 8.5), capsule_distance(h, vec3(0, 33, 0), vec3(-14, 24, 0), 5), 7), cone_distance(vec3(h.x - 4, h.y - 34, abs(h.z) - 3), 3, 10), 2)
  crown: max(0.8 * (length(h.xz) - 6 - 0.35 * h.y), abs(h.y - 7) - 8)
  head: "kind == 0 ? length(h - vec3(0, 6, 0)) - 8 : kind == 1 ? max(cylinder_distance(h - vec3(0, 6, 0), 11, 14), min(h.y - 9, 2 - min(abs(h.x), abs(h.z)))) : kind == 2 ? horse : kind == 3 ? smin(length(h - vec3(0, 8, 0)) - 8.5, length(h - vec3(0, 20, 0)) - 2.5, 9) : min(crown, kind == 4 ? length(h - vec3(0, 18, 0)) - 4.5 : min(box_distance(h - vec3(0, 23, 0), vec3(4, 18, 4)), box_distance(h - vec3(0, 25, 0), vec3(13, 4, 4))))"
  man: vec3(50 * mod(index, 8) - 175, 20, 175 - 50 * (index > 7) - 100 * (index == 12))
  square: vec3(100 * mod(index, 4) + 50 * mod(floor(index / 4), 2) - 175, 18, 50 * floor(index / 4) - 175)
objects:
  - { shape: box, size: [1100, 30, 750], rounding: 4, translate: [0, -15, 0], material: oak }
  - {
      shape: box,
      size: [55, 720, 55],
      rounding: 3,
      copies: 4,
      translate: ["980 * mod(index, 2) - 490", -390, "630 * (index > 1) - 315"],
      material: { preset: oak, cut: rift, seed: index },
    }
  - {
      shape: box,
      size: [930, 90, 22],
      copies: 4,
      scale: ["index > 1 ? 0.62 : 1", 1, 1],
      rotate: [0, "90 * (index > 1)", 0],
      translate: "(2 * mod(index, 2) - 1) * (index > 1 ? vec3(495, 0, 0) : vec3(0, 0, 320)) - vec3(0, 75, 0)",
      material: { preset: oak, cut: quarter, seed: index },
    }
  - {
      shape: box,
      size: [430, 20, 30],
      rounding: 1,
      copies: 4,
      rotate: [0, 90 * index, 0],
      translate: "rotate_y(vec3(15, 10, 215), 90 * index)",
      material: { preset: rosewood, seed: index },
    }
  - { shape: box, size: [50, 4, 50], copies: 32, translate: square, material: { preset: maple, seed: index } }
  - {
      shape: box,
      size: [50, 4, 50],
      copies: 32,
      translate: "square * vec3(-1, 1, 1)",
      material: { preset: walnut, seed: index },
    }
  - {
      shape: implicit,
      field: "min(stem, head)",
      bounds: [[-21, -1, -21], [21, 96, 21]],
      copies: 16,
      translate: man,
      material: { preset: marble, seed: index },
    }
  - {
      shape: implicit,
      field: "min(stem, head)",
      bounds: [[-21, -1, -21], [21, 96, 21]],
      copies: 16,
      translate: "man * vec3(1, 1, -1)",
      material: { preset: black_marble, seed: index },
    }
  - { shape: plane, translate: [0, -750, 0], material: { color: 0.12 } }
