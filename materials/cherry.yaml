# Black cherry, warm and fine.
materials:
  cherry:
    preset: wood
    colors: { wood: "#b47448", ring: "#7c3f20", streak: "#965836" }
    figures:
      {
        ring_width: 3.6,
        latewood: 0.3,
        contrast: 0.5,
        pores: 0.15,
        pore_size: 0.06,
        rays: 0.25,
        streaks: 0.6,
        wander: 5,
      }
