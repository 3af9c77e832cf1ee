"""model.yaml for Cycles: blender -b --factory-startup -P model.py -- OUTPUT [SAMPLES [SEED]]"""
import math
import os
import sys

import bpy
import numpy

sys.dont_write_bytecode = True
sys.path.append(os.path.dirname(__file__))
from stage import outdoors, render, set_up

numpy.bool = bool  # Blender 3.4's importer needs a name that later versions of numpy lack
set_up(960, 540, bounces=4)
bpy.ops.import_scene.gltf(filepath=os.path.abspath("build/bench/churn.glb"))
outdoors(-1.001, math.radians(60))
render()
