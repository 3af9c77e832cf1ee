"""room.yaml for Cycles: blender -b --factory-startup -P room.py -- OUTPUT [SAMPLES [SEED]]"""
import math
import os
import sys

import bpy

sys.dont_write_bytecode = True
sys.path.append(os.path.dirname(__file__))
from stage import add, matte, render, set_up

scene = set_up(640, 480, bounces=8)
GREY = (0.7, 0.7, 0.7)


def paint(color):
    bpy.context.object.data.materials.append(matte(color))


for location, turn, color in [
    ((0, 0, 0), (0, 0, 0), GREY),
    ((0, 0, 3), (0, 0, 0), GREY),
    ((0, 2.5, 0), (90, 0, 0), GREY),
    ((0, -3, 0), (90, 0, 0), GREY),
    ((-2, 0, 0), (0, 90, 0), (0.6, 0.1, 0.1)),
    ((2, 0, 0), (0, 90, 0), (0.1, 0.5, 0.1)),
]:
    bpy.ops.mesh.primitive_plane_add(size=8, location=location, rotation=[math.radians(angle) for angle in turn])
    paint(color)
bpy.ops.mesh.primitive_cube_add(size=1, location=(-0.75, 1.3, 0.9), rotation=(0, 0, math.radians(20)), scale=(1, 1, 1.8))
paint(GREY)
bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=5, radius=0.6, location=(0.8, 0.5, 0.6))
bpy.ops.object.shade_smooth()
paint(GREY)

scene.camera = add("camera", bpy.data.cameras.new("camera"))
scene.camera.location = (0, -2.9, 1.5)
scene.camera.rotation_euler = (math.pi / 2, 0, 0)
scene.camera.data.sensor_fit = "VERTICAL"
scene.camera.data.angle_y = math.radians(55)

lamp = add("lamp", bpy.data.lights.new("lamp", "AREA"))
lamp.location = (0, 0.6, 2.98)
# Before version 4, an area light of 4 watts gives an irradiance of 1 at distance 1. From then on it takes pi.
lamp.data.size, lamp.data.energy = 1, 11 * (4 if bpy.app.version < (4, 0) else math.pi)
scene.cycles.sample_clamp_indirect = 0
render()
