/** Runs in a page: as `shadeInPage` does for GLSL, this runs a WGSL `main` for each of `places`, in a compute shader. */
export async function computeInPage({ source, main, places, table, binding }) {
  window.device ??= await (await navigator.gpu.requestAdapter()).requestDevice();
  const { device } = window;
  const code = `${source}
    @group(0) @binding(0) var<storage, read_write> places: array<vec4f>;
    @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
      let p = places[2 * id.x];
      let n = places[2 * id.x + 1].xyz;
      var color: vec4f;
      ${main}
      places[2 * id.x] = color;
    }`;
  const module = device.createShaderModule({ code });
  const { messages } = await module.getCompilationInfo();
  if (messages.length > 0) throw new Error(messages.map(({ lineNum, message }) => `${lineNum}: ${message}`).join('\n'));
  device.pushErrorScope('validation');
  const pipeline = await device.createComputePipelineAsync({ layout: 'auto', compute: { module } });
  const numbers = Float32Array.from(places.flatMap((place) => [...place, 0]));
  const { STORAGE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
  const [buffer, result] = [STORAGE | COPY_SRC | COPY_DST, COPY_DST | MAP_READ].map((usage) =>
    device.createBuffer({ size: numbers.byteLength, usage }),
  );
  device.queue.writeBuffer(buffer, 0, numbers);
  const resources = [{ buffer }];
  if (table) {
    const bytes = Uint8Array.from(atob(table), (character) => character.charCodeAt(0));
    const size = [binding.width, binding.height];
    // The format is the one that the shader's comment gives.
    const [format] = source.match(/\w+32float/);
    const texture = device.createTexture({
      size,
      format,
      usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
    });
    device.queue.writeTexture({ texture }, bytes, { bytesPerRow: bytes.length / binding.height }, size);
    resources.push(texture.createView());
  }
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  for (const [group, resource] of resources.entries())
    pass.setBindGroup(
      group,
      device.createBindGroup({ layout: pipeline.getBindGroupLayout(group), entries: [{ binding: 0, resource }] }),
    );
  pass.dispatchWorkgroups(places.length);
  pass.end();
  encoder.copyBufferToBuffer(buffer, 0, result, 0, numbers.byteLength);
  device.queue.submit([encoder.finish()]);
  const error = await device.popErrorScope();
  if (error) throw new Error(error.message);
  await result.mapAsync(GPUMapMode.READ);
  return [...new Float32Array(result.getMappedRange())].filter((_, i) => i % 8 < 4);
}
