# Pale ash, with bold bands of pores.
materials:
  ash:
    preset: wood
    colors: { wood: "#e0c9a0", ring: "#a07c4c", streak: "#c8a878" }
    figures: { ring_width: 4.5, contrast: 0.55, pores: 0.7, pore_size: 0.24, ring_porous: 1, rays: 0, wander: 5 }
