/** Emission and direct lighting at the camera ray's hit, with no scattered ray. */

import { largest, type Mask } from '../../field/algebra.js';
import { when } from '../../field/kernel/statements.js';
import type { Vector } from '../../field/vector.js';
import { scattersLight } from '../../material/lobes/bsdf.js';
import { backdropBehind, caughtShadow } from '../lighting/catcher.js';
import { type Scatterer, sampleDirectLighting } from '../lighting/direct-lighting.js';
import type { Receiver } from '../lighting/light.js';
import { litCollision } from '../lighting/lit-collision.js';
import { lampsInFog } from '../lighting/lit-fog.js';
import { litSurface } from '../lighting/lit-surface.js';
import { isClear } from '../lighting/passage.js';
import type { Packet } from '../packet.js';
import { softnessFor } from '../softness.js';
import type { SurfaceInteraction } from '../surface-interaction.js';
import type { Integrator } from './integrator.js';
import { BSDF_DIMENSIONS } from './next-ray.js';

/** Returns what was added, which is less if the camera is in glass that absorbs light. */
function add(packet: Packet, radiance: Vector): Vector {
  const contribution = radiance.times(packet.path.throughput);
  packet.addRadiance(contribution);
  return contribution;
}

const addGlow = (packet: Packet, radiance: Vector, isSky: boolean): void =>
  packet.markAsGlow(add(packet, radiance), isSky);

/** Skipping the BSDF's dimensions gives the same shadows as the path integrator's first bounce. */
function pointsForLights(packet: Packet): Receiver['pointFor'] {
  const pointIn = packet.sampler();
  return (dimension) => pointIn(dimension.plus(BSDF_DIMENSIONS));
}

function addLights(packet: Packet, scatterer: Scatterer, lanes: Mask): void {
  when(lanes, () => add(packet, sampleDirectLighting(packet, scatterer, lanes, pointsForLights(packet))));
}

export const directIntegrator: Integrator = {
  scattersRays: false,

  shadeMiss(packet) {
    const { lighting, isTransparent } = packet.context;
    if (!isTransparent) addGlow(packet, lighting.sky.radiance(packet.path), true);
    packet.recordMiss();
  },

  shadeHit(packet, record) {
    const { program, world } = packet.context;
    const catchShadow = (interaction: SurfaceInteraction): void =>
      void add(packet, backdropBehind(packet, caughtShadow(packet, interaction, pointsForLights(packet))));
    const shade = (interaction: SurfaceInteraction): void => {
      addGlow(packet, interaction.emission, false);
      const options = {
        usesMis: false,
        isClear: isClear(world.objectAt(record), interaction.bsdf, softnessFor(packet.context.frame)),
      };
      addLights(
        packet,
        litSurface(program, interaction, options),
        scattersLight(interaction.bsdf).and(interaction.isFinite),
      );
    };
    packet.withInteraction(record, (hit) =>
      when(
        world.objectAt(record).isCatcher,
        () => catchShadow(hit),
        () => shade(hit),
      ),
    );
  },

  shadeHalos(packet) {
    add(packet, lampsInFog(packet, false, pointsForLights(packet)));
  },

  shadeCollision(packet) {
    packet.withCollision(
      () => packet.context.lighting.sky.radiance(packet.path),
      (collision) => {
        add(packet, collision.emission);
        addLights(
          packet,
          litCollision(collision, false),
          largest(collision.color.parts).greaterThan(0).and(collision.isFinite),
        );
      },
    );
  },
};
