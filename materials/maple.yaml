# Curly maple, creamy, with ripples that move in the light.
materials:
  maple:
    preset: wood
    colors: { wood: "#e6cda0", ring: "#b88f5c", streak: "#d8b783" }
    figures:
      {
        ring_width: 2.6,
        latewood: 0.14,
        contrast: 0.55,
        pores: 0.08,
        pore_size: 0.06,
        rays: 0.25,
        ray_height: 0.6,
        curl: 0.7,
      }
