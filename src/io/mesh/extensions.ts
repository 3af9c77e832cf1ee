const SUPPORTED = 'obj|ply|stl|gltf|glb';
const FOREIGN = 'fbx|dae|3ds|blend|usd[acz]?|abc|3mf|off|ste?p|iges|igs|x3d|wrl|max|c4d|drc|xyz|pcd|las|e57';

/**
 * Whether a file's name is that of a mesh. Unsupported formats count too, so that their error is about meshes and not
 * scenes.
 */
export const namesMesh = (file: string): boolean => new RegExp(`\\.(${SUPPORTED}|${FOREIGN})$`, 'i').test(file);
