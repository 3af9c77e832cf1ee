/** Runs in a page: draws exported materials and baked models with three.js. */
import * as three from 'three';
import { ThreeMFLoader } from 'three/examples/jsm/loaders/3MFLoader.js';
import { GLTFLoader } from 'three/examples/jsm/loaders/GLTFLoader.js';

const bytesOf = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
const loadGlb = (model) => new GLTFLoader().parseAsync(bytesOf(model).buffer, '');
let renderer;

/** Linear colours, from the top row down. */
function draw(scene, camera, side) {
  renderer ??= new three.WebGLRenderer();
  renderer.debug.onShaderError = (gl, _, vertex, fragment) => {
    throw new Error(gl.getShaderInfoLog(vertex) + gl.getShaderInfoLog(fragment));
  };
  const picture = new three.WebGLRenderTarget(side, side, { type: three.FloatType });
  const samples = new Float32Array(4 * side * side);
  renderer.setRenderTarget(picture);
  renderer.render(scene, camera);
  renderer.readRenderTargetPixels(picture, 0, 0, side, side, samples);
  return Array.from({ length: side * side }, (_, i) => {
    const at = 4 * ((side - 1 - Math.floor(i / side)) * side + (i % side));
    return [...samples.subarray(at, at + 3)];
  }).flat();
}

function cameraOf({ position, target = [0, 0, 0], up = [0, 1, 0], height }) {
  const camera = new three.OrthographicCamera(-height / 2, height / 2, height / 2, -height / 2, 0.01, 100);
  camera.position.set(...position);
  camera.up.set(...up);
  camera.lookAt(...target);
  return camera;
}

function importModule(source) {
  window.three = three;
  const text = source.replace("import * as three from 'three';", '');
  return import(URL.createObjectURL(new Blob([text], { type: 'text/javascript' })));
}

/**
 * Draws a module's material on a floor, or on a model. `shows` is a GLSL value in three.js's own terms, which is drawn
 * in place of the lit colour. The light is white and even.
 */
window.showMaterial = async ({ source, options, model, camera, side, shows }) => {
  const material = (await importModule(source)).default(options);
  // A GPU rounds a triangle's corners to a fraction of a pixel, so the floor's lie on whole ones.
  const floor = () =>
    new three.PlaneGeometry(2 * camera.height, 2 * camera.height).rotateX(-Math.PI / 2).translate(...camera.target);
  const scene = new three.Scene().add(new three.AmbientLight(0xffffff, Math.PI));
  scene.add(model ? (await loadGlb(model)).scene : new three.Mesh(floor()));
  for (const mesh of scene.getObjectsByProperty('isMesh', true)) mesh.material = material;
  if (!shows) return [draw(scene, cameraOf(camera), side)];
  const [compile, which] = [material.onBeforeCompile, { value: 0 }];
  material.customProgramCacheKey = () => source + shows;
  material.blending = three.NoBlending;
  material.onBeforeCompile = (shader) => {
    compile(shader);
    shader.uniforms.which = which;
    const shown = `gl_FragColor = vec4(${shows.map((value, i) => `which == ${i} ? ${value} : `).join('')}vec3(0), 1);`;
    shader.fragmentShader = `uniform int which;${shader.fragmentShader.replace('#include <dithering_fragment>', shown)}`;
  };
  // A wood finds its piece while it is first drawn.
  return shows.map((_, i) => {
    which.value = i;
    return draw(scene, cameraOf(camera), side);
  });
};

/** Draws a GLB at a moment of its first animation. Without `background` it shows unlit colours. */
window.showGlb = async ({ model, camera, side, time = 0, background }) => {
  const { scene: root, animations } = await loadGlb(model);
  const scene = new three.Scene().add(root);
  if (animations[0]) {
    const mixer = new three.AnimationMixer(root);
    mixer.clipAction(animations[0]).play();
    mixer.setTime(time);
  }
  if (background) scene.background = new three.Color(...background);
  else
    for (const mesh of root.getObjectsByProperty('isMesh', true))
      mesh.material = new three.MeshBasicMaterial({ map: mesh.material.map, color: mesh.material.color });
  return draw(scene, cameraOf(camera), side);
};

/** Each triangle's centre and linear colour. */
window.read3mf = (file) =>
  new ThreeMFLoader()
    .parse(bytesOf(file).buffer)
    .getObjectsByProperty('isMesh', true)
    .map(({ geometry }) => ({
      positions: [...geometry.getAttribute('position').array],
      colors: [...geometry.getAttribute('color').array],
    }));
