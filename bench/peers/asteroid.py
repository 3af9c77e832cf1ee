"""asteroid.yaml for Cycles: blender -b --factory-startup -P asteroid.py -- OUTPUT SAMPLES

Cycles displaces 1.3 million triangles, about one to a pixel, by a shader of seven octaves.
"""
import math
import os
import sys

import bmesh
import bpy

sys.dont_write_bytecode = True
sys.path.append(os.path.dirname(__file__))
from stage import GREY, add, matte, outdoors, render, set_up

set_up(640, 480, bounces=4)

material = matte(GREY)
nodes, links = material.node_tree.nodes, material.node_tree.links
texture = nodes.new("ShaderNodeTexNoise")
texture.inputs["Scale"].default_value = 1.5
texture.inputs["Detail"].default_value = 6  # seven octaves
links.new(nodes.new("ShaderNodeTexCoord").outputs["Object"], texture.inputs["Vector"])
displacement = nodes.new("ShaderNodeDisplacement")
displacement.inputs["Scale"].default_value = 1
links.new(texture.outputs["Fac"], displacement.inputs["Height"])
links.new(displacement.outputs[0], nodes["Material Output"].inputs["Displacement"])
material.cycles.displacement_method = "DISPLACEMENT"

sphere = bmesh.new()
bmesh.ops.create_icosphere(sphere, subdivisions=9, radius=1)  # Blender counts the icosahedron as 1
for face in sphere.faces:
    face.smooth = True
asteroid = add("asteroid", bpy.data.meshes.new("asteroid"))
sphere.to_mesh(asteroid.data)
asteroid.data.materials.append(material)

outdoors(-1.3, 2 * math.atan(math.tan(math.radians(16)) * 4 / 3))
render()
