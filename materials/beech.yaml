# Steamed beech, close and even, with small rays.
materials:
  beech:
    preset: wood
    colors: { wood: "#d9b088", ring: "#ad7c54", streak: "#c99970" }
    figures:
      {
        ring_width: 2.8,
        latewood: 0.25,
        contrast: 0.4,
        pores: 0.15,
        pore_size: 0.07,
        rays: 0.6,
        ray_height: 3,
        wander: 3,
      }
