/** Emission and direct lighting at the camera ray's hit, with no scattered ray. */
import { largest, type Mask } from '../../field/algebra.js';
import { when } from '../../field/kernel/statements.js';
import type { Vector } from '../../field/vector.js';
import { type Scatterer, sampleDirectLighting } from '../lighting/direct-lighting.js';
import { litCollision } from '../lighting/lit-collision.js';
import { litSurface } from '../lighting/lit-surface.js';
import { isClear } from '../lighting/passage.js';
import type { Packet } from '../packet.js';
import { scattersLight } from '../scattering/bsdf.js';
import type { Integrator } from './integrator.js';
import { BSDF_DIMENSIONS } from './next-ray.js';

function addGlow(packet: Packet, radiance: Vector): void {
  packet.addRadiance(radiance);
  packet.markAsGlow(radiance);
}

function addLights(packet: Packet, scatterer: Scatterer, lanes: Mask): void {
  when(lanes, () => {
    const pointIn = packet.sampler();
    // Skipping the BSDF's dimensions gives the same shadows as the path integrator's first bounce.
    packet.addRadiance(
      sampleDirectLighting(packet, scatterer, lanes, (dimension) => pointIn(dimension.plus(BSDF_DIMENSIONS))),
    );
  });
}

export const directIntegrator: Integrator = {
  scattersRays: false,

  shadeMiss(packet) {
    const { lighting, isTransparent } = packet.context;
    if (!isTransparent) addGlow(packet, lighting.sky.radiance(packet.path));
    packet.recordMiss();
  },

  shadeHit(packet, record) {
    const { program, world } = packet.context;
    packet.withInteraction(record, (interaction) => {
      addGlow(packet, interaction.emission);
      const options = { usesMis: false, isClear: isClear(world.objectAt(record), interaction.bsdf) };
      addLights(
        packet,
        litSurface(program, interaction, options),
        scattersLight(interaction.bsdf).and(interaction.isFinite),
      );
    });
  },

  shadeCollision(packet) {
    packet.withCollision((collision) => {
      packet.addRadiance(collision.emission);
      addLights(
        packet,
        litCollision(collision, false),
        largest(collision.color.parts).greaterThan(0).and(collision.isFinite),
      );
    });
  },
};
