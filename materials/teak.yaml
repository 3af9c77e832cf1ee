# Golden teak, with dark streaks.
materials:
  teak:
    preset: wood
    colors: { wood: "#ad7a3e", ring: "#64401d", streak: "#7d5227" }
    figures:
      { ring_width: 4.5, contrast: 0.45, pores: 0.65, pore_size: 0.24, ring_porous: 0.8, rays: 0.1, streaks: 0.7 }
