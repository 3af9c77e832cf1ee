/** Runs in a page: loads a GLB in three.js, and gives its linear colour and its shading normals in the world. */
import * as three from 'three';
import { GLTFLoader } from 'three/examples/jsm/loaders/GLTFLoader.js';

/** Each pixel is the mean of this many samples along each side. */
const FINER = 4;

window.showModel = async ({ model, side, position, target, fov }) => {
  const bytes = Uint8Array.from(atob(model), (character) => character.charCodeAt(0));
  const { scene } = await new GLTFLoader().parseAsync(bytes.buffer, '');
  const camera = new three.PerspectiveCamera(fov, 1, 0.1, 100);
  camera.position.set(...position);
  camera.lookAt(...target);
  const renderer = new three.WebGLRenderer();
  const wide = side * FINER;
  const picture = new three.WebGLRenderTarget(wide, wide, { type: three.FloatType });
  const meshes = scene.getObjectsByProperty('isMesh', true).map((mesh) => [mesh, mesh.material]);

  const draw = (materialFor, convert) => {
    for (const [mesh, own] of meshes) mesh.material = materialFor(own);
    const samples = new Float32Array(4 * wide * wide);
    renderer.setRenderTarget(picture);
    renderer.render(scene, camera);
    renderer.readRenderTargetPixels(picture, 0, 0, wide, wide, samples);
    const sums = Array.from({ length: side * side }, () => new three.Vector3());
    for (let i = 0; i < wide * wide; i++) {
      const pixel = (side - 1 - Math.floor(i / wide / FINER)) * side + Math.floor((i % wide) / FINER);
      sums[pixel].addScaledVector(convert(new three.Vector3().fromArray(samples, 4 * i)), 1 / FINER ** 2);
    }
    return sums.flatMap((sum) => sum.toArray());
  };
  return {
    color: draw(
      ({ map, color }) => new three.MeshBasicMaterial({ map, color }),
      (color) => color,
    ),
    normal: draw(
      ({ normalMap, normalScale }) => new three.MeshNormalMaterial({ normalMap, normalScale }),
      (packed) => packed.subScalar(0.5).transformDirection(camera.matrixWorld),
    ),
  };
};
