# Rosewood, deep red-brown with black veins.
materials:
  rosewood:
    preset: wood
    colors: { wood: "#6e3a25", ring: "#1f0f0b", streak: "#301512" }
    figures:
      { ring_width: 4.5, latewood: 0.28, contrast: 0.7, pores: 0.6, pore_size: 0.2, rays: 0, streaks: 0.85, wander: 7 }
