# African mahogany, whose interlocked grain shimmers in ribbons.
materials:
  mahogany:
    preset: wood
    colors: { wood: "#8c4a2c", ring: "#5a2513", streak: "#74321b" }
    figures: { ring_width: 5, contrast: 0.25, pores: 0.65, pore_size: 0.2, rays: 0.15, ribbon: 0.8 }
