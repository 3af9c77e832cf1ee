# Scots pine, with sharp amber rings and knots.
materials:
  pine:
    preset: wood
    colors: { wood: "#e8c892", ring: "#b5733a", streak: "#dbad6e", knot: "#5a2f16" }
    figures: { ring_width: 3.6, latewood: 0.36, contrast: 0.85, pores: 0, rays: 0, knots: 0.55, wander: 3 }
