const SUPPORTED = 'obj|ply|stl|gltf|glb';
const FOREIGN = 'fbx|dae|3ds|blend|usd[acz]?|abc|3mf|off|ste?p|iges|igs|x3d|wrl|max|c4d|drc|xyz|pcd|las|e57';

/** Other programs' formats count too, so that they get a mesh's refusal and not a scene's. */
export const namesMesh = (file: string): boolean => new RegExp(`\\.(${SUPPORTED}|${FOREIGN})$`, 'i').test(file);
