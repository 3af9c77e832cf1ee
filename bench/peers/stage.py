"""What the scenes for Cycles share. Each takes OUTPUT [SAMPLES [SEED]] after "--"."""
import math
import os
import resource
import sys
import time

import bpy
from mathutils import Vector

args = sys.argv[sys.argv.index("--") + 1 :]
GREY = (0.5, 0.5, 0.5)


def set_up(width, height, bounces):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    scene.render.resolution_x, scene.render.resolution_y = width, height
    scene.render.threads_mode, scene.render.threads = "FIXED", 2
    scene.render.filepath = os.path.abspath(args[0])
    if args[0].endswith(".exr"):
        scene.render.image_settings.file_format = "OPEN_EXR"
    scene.view_settings.view_transform = "Standard"
    scene.cycles.samples = int(args[1]) if len(args) > 1 else 32
    scene.cycles.seed = int(args[2]) if len(args) > 2 else 0
    scene.cycles.use_adaptive_sampling = scene.cycles.use_denoising = False
    scene.cycles.max_bounces = scene.cycles.diffuse_bounces = bounces
    scene.cycles.pixel_filter_type = "BOX"
    return scene


def add(name, data):
    item = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(item)
    return item


def matte(color, textured=False):
    material = bpy.data.materials.new("matte")
    material.use_nodes = True
    nodes, links = material.node_tree.nodes, material.node_tree.links
    diffuse = nodes.new("ShaderNodeBsdfDiffuse")
    diffuse.inputs["Color"].default_value = (*color, 1)
    links.new(diffuse.outputs[0], nodes["Material Output"].inputs["Surface"])
    if textured:
        texture = nodes.new("ShaderNodeTexNoise")
        texture.inputs["Scale"].default_value = 4
        texture.inputs["Detail"].default_value = 4  # five octaves
        links.new(nodes.new("ShaderNodeTexCoord").outputs["Object"], texture.inputs["Vector"])
        links.new(texture.outputs["Fac"], diffuse.inputs["Color"])
    return material


def outdoors(floor, angle):
    """A grey floor at that height, under a grey sky and a sun, and a camera with that horizontal angle in radians."""
    scene = bpy.context.scene
    bpy.ops.mesh.primitive_plane_add(size=20000, location=(0, 0, floor))
    bpy.context.object.data.materials.append(matte(GREY))

    scene.camera = add("camera", bpy.data.cameras.new("camera"))
    scene.camera.location = (0, -4.5, 1.2)
    scene.camera.rotation_euler = (math.atan2(4.5, 1.2), 0, 0)
    scene.camera.data.angle = angle
    scene.camera.data.clip_end = 1e5

    scene.world = bpy.data.worlds.new("sky")
    scene.world.use_nodes = True
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.5, 0.5, 0.5, 1)
    sun = add("sun", bpy.data.lights.new("sun", "SUN"))
    sun.data.energy, sun.data.angle = 3, math.radians(0.5)
    sun.rotation_euler = Vector((-4, -5, 6)).to_track_quat("Z", "Y").to_euler()


def render():
    measure(lambda: bpy.ops.render.render(write_still=True))


def measure(work):
    """Prints the seconds of that call alone, which covers the BVH build but not Blender's start-up, and the peak memory."""
    start = time.perf_counter()
    work()
    print(f"render seconds: {time.perf_counter() - start:.2f}")
    # Linux counts in kilobytes, and macOS in bytes.
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"peak megabytes: {peak:.0f}")
