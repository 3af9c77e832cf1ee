/** Emission and direct lighting at the camera ray's hit, with no scattered ray. */
import { when } from '../../field/kernel/statements.js';
import type { Vector } from '../../field/vector.js';
import { sampleDirectLighting } from '../lighting/direct-lighting.js';
import { isClear } from '../lighting/passage.js';
import type { Packet } from '../packet.js';
import { scattersLight } from '../scattering/bsdf.js';
import type { Integrator } from './integrator.js';
import { BSDF_DIMENSIONS } from './next-ray.js';

function addGlow(packet: Packet, radiance: Vector): void {
  packet.addRadiance(radiance);
  packet.markAsGlow(radiance);
}

export const directIntegrator: Integrator = {
  scattersRays: false,

  shadeMiss(packet) {
    const { lighting, isTransparent } = packet.context;
    if (!isTransparent) addGlow(packet, lighting.sky.radiance(packet.path));
    packet.recordMiss();
  },

  shadeHit(packet, record) {
    packet.withInteraction(record, (interaction) => {
      addGlow(packet, interaction.emission);
      const lanes = scattersLight(interaction.bsdf).and(interaction.isFinite);
      when(lanes, () => {
        const pointIn = packet.sampler();
        const radiance = sampleDirectLighting(packet, interaction, {
          lanes,
          usesMis: false,
          isClear: isClear(packet.context.world.objectAt(record), interaction.bsdf),
          // Skipping the BSDF's dimensions gives the same shadows as the path integrator's first bounce.
          pointFor: (dimension) => pointIn(dimension.plus(BSDF_DIMENSIONS)),
        });
        packet.addRadiance(radiance);
      });
    });
  },
};
