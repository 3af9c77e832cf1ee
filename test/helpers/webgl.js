/**
 * Runs in a page: draws one pixel for each of `places` (x, y, z, w and a normal) with `main`, which sets `color` from
 * `p` and `n`. Gives the pixels' four floats.
 */
export function shadeInPage({ source, main, places, table }) {
  window.context ??= new OffscreenCanvas(1, 1).getContext('webgl2');
  const gl = window.context;
  gl.getExtension('EXT_color_buffer_float');
  const program = gl.createProgram();
  const vertex = 'void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }';
  const fragment = `${source}
    uniform highp sampler2D places;
    out vec4 color;
    void main() {
      vec4 p = texelFetch(places, ivec2(0, gl_FragCoord.y), 0);
      vec3 n = texelFetch(places, ivec2(1, gl_FragCoord.y), 0).xyz;
      ${main}
    }`;
  for (const [kind, text] of [
    [gl.VERTEX_SHADER, vertex],
    [gl.FRAGMENT_SHADER, fragment],
  ]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, `#version 300 es\n${text}`);
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader));
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);

  function floatTexture(unit, width, values) {
    const texture = gl.createTexture();
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, width, places.length, 0, gl.RGBA, gl.FLOAT, values);
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
      gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
    return texture;
  }
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, floatTexture(2, 1, null), 0);
  floatTexture(1, 2, Float32Array.from(places.flatMap((place) => [...place, 0])));
  gl.uniform1i(gl.getUniformLocation(program, 'places'), 1);
  if (table) {
    // The table is bound by the very calls that the shader's comment gives.
    const calls = source.match(/(?<=^\/\/ +)gl\..*/gm).join('\n');
    const bytes = Uint8Array.from(atob(table), (character) => character.charCodeAt(0));
    new Function('gl', 'program', 'arrayBuffer', calls)(gl, program, bytes.buffer);
  }

  const pixels = new Float32Array(4 * places.length);
  gl.viewport(0, 0, 1, places.length);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  gl.readPixels(0, 0, 1, places.length, gl.RGBA, gl.FLOAT, pixels);
  if (gl.getError()) throw new Error('WebGL refused a call.');
  return [...pixels];
}
