# European oak, with open pores along its rings and broad rays.
materials:
  oak:
    preset: wood
    colors: { wood: "#c39c6b", ring: "#84592f", streak: "#a87c49" }
    figures:
      {
        ring_width: 3,
        contrast: 0.42,
        pores: 0.8,
        pore_size: 0.28,
        ring_porous: 1,
        rays: 0.55,
        ray_height: 14,
        streaks: 0.55,
      }
