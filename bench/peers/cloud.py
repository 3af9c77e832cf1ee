"""cloud.yaml for Cycles: blender -b --factory-startup -P cloud.py -- OUTPUT [SAMPLES [SEED [waves]]]

Cycles marches in steps, which here have their default length. With "waves", sines replace the noise, and the steps are short
enough to show no bias.
"""
import math
import os
import sys

import bpy
from mathutils import Vector

sys.dont_write_bytecode = True
sys.path.append(os.path.dirname(__file__))
from stage import add, args, render, set_up

has_waves = "waves" in args[1:]
scene = set_up(640, 360, bounces=16)
scene.cycles.volume_bounces = 16

material = bpy.data.materials.new("cloud")
material.use_nodes = True
nodes, links = material.node_tree.nodes, material.node_tree.links
nodes.remove(nodes["Principled BSDF"])


def node(kind, *inputs, **settings):
    made = nodes.new(kind)
    for key, value in settings.items():
        setattr(made, key, value)
    for socket, value in zip(made.inputs, inputs):
        if isinstance(value, bpy.types.NodeSocket):
            links.new(value, socket)
        else:
            socket.default_value = value
    return made


def calculate(operation, *inputs, **settings):
    return node("ShaderNodeMath", *inputs, operation=operation, **settings).outputs[0]


position = node("ShaderNodeTexCoord").outputs["Object"]
if has_waves:
    # Blender's z is our y, and its y is our -z.
    x, depth, height = node("ShaderNodeSeparateXYZ", position).outputs
    billows = 0.3
    for wave, part, frequency in [("SINE", x, 5), ("SINE", height, 4), ("COSINE", depth, 6)]:
        billows = calculate("MULTIPLY", billows, calculate(wave, calculate("MULTIPLY", part, frequency)))
    material.cycles.volume_step_rate = 0.1
else:
    texture = node("ShaderNodeTexNoise", position)
    texture.inputs["Scale"].default_value = 2
    texture.inputs["Detail"].default_value = 4  # five octaves
    # Blender halves each octave about 0.5, and divides their sum by that of their weights.
    gain = 0.7 * 2 * 1.9375
    billows = calculate("MULTIPLY_ADD", texture.outputs["Fac"], gain, -gain / 2)
radius = node("ShaderNodeVectorMath", position, operation="LENGTH").outputs["Value"]
body = calculate("ADD", calculate("SUBTRACT", 1.1, radius), billows)
density = calculate("MULTIPLY", calculate("MULTIPLY", body, 5, use_clamp=True), 12)

volume = node("ShaderNodeVolumePrincipled")
volume.inputs["Color"].default_value = (0.95, 0.95, 0.95, 1)
volume.inputs["Anisotropy"].default_value = 0.5
links.new(density, volume.inputs["Density"])
links.new(volume.outputs[0], nodes["Material Output"].inputs["Volume"])
bpy.ops.mesh.primitive_cube_add(size=3.2)
bpy.context.object.data.materials.append(material)

scene.camera = add("camera", bpy.data.cameras.new("camera"))
scene.camera.location = (0, -5, 0)
scene.camera.rotation_euler = (math.pi / 2, 0, 0)
scene.camera.data.angle = 2 * math.atan(math.tan(math.radians(18)) * 16 / 9)

scene.world = bpy.data.worlds.new("sky")
scene.world.use_nodes = True
scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.3, 0.3, 0.3, 1)
sun = add("sun", bpy.data.lights.new("sun", "SUN"))
sun.data.energy, sun.data.angle = 3, math.radians(0.5)
sun.rotation_euler = Vector((-4, -3, 6)).to_track_quat("Z", "Y").to_euler()

render()
