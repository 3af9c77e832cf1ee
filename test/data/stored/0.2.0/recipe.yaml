preset: projected
seed: oak
falloff: wide
period: 6
