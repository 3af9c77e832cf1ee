preset: stabilized
table: table.npy
