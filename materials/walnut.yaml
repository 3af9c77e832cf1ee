# Black walnut, with flowing streaks.
materials:
  walnut:
    preset: wood
    colors: { wood: "#7a5033", ring: "#352014", streak: "#4b3020", knot: "#1f120b" }
    figures:
      {
        ring_width: 4,
        latewood: 0.4,
        contrast: 0.55,
        pores: 0.55,
        pore_size: 0.18,
        rays: 0,
        knots: 0.06,
        streaks: 0.8,
        wander: 7,
      }
