"""bake/globe.yaml for Cycles: blender -b --factory-startup -P bake.py -- OUTPUT [SAMPLES]

It bakes the colour alone, on to the UVs of the ball that the benchmark wrote beside OUTPUT.
"""
import os
import sys

import bpy

sys.dont_write_bytecode = True
sys.path.append(os.path.dirname(__file__))
from stage import args, matte, measure, set_up

SIDE = 2048
scene = set_up(SIDE, SIDE, bounces=0)
bpy.ops.wm.obj_import(filepath=os.path.join(os.path.dirname(scene.render.filepath), "globe.obj"))
ball = bpy.context.selected_objects[0]
bpy.context.view_layer.objects.active = ball
material = matte((0.5, 0.5, 0.5), textured=True)
ball.data.materials.clear()
ball.data.materials.append(material)

target = material.node_tree.nodes.new("ShaderNodeTexImage")
target.image = bpy.data.images.new("color", SIDE, SIDE)
target.image.filepath_raw, target.image.file_format = os.path.abspath(args[0]), "PNG"
material.node_tree.nodes.active = target


def bake():
    bpy.ops.object.bake(type="DIFFUSE", pass_filter={"COLOR"}, margin=16)
    target.image.save()


measure(bake)
