# Ebony, nearly black, with faint brown streaks.
materials:
  ebony:
    preset: wood
    colors: { wood: "#1b1715", ring: "#0e0c0b", streak: "#35261d" }
    figures: { ring_width: 1.5, contrast: 0.3, pores: 0.2, pore_size: 0.1, rays: 0, streaks: 0.6 }
