/**
 * Unidirectional path tracing with next-event estimation. Light samples and BSDF samples are combined by multiple
 * importance sampling (MIS): "Optimally Combining Sampling Techniques for Monte Carlo Rendering", Veach and Guibas.
 */
import { type Field, float, truth } from '../../field/algebra.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import { variable, when } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import { HORIZON } from '../../geometry/world.js';
import type { RenderContext } from '../context.js';
import { facingOf, sampleDirectLighting } from '../lighting/direct-lighting.js';
import { powerHeuristic, type Weigh, withinGain } from '../lighting/light.js';
import { isClear, leaving, mayBePane, onward, passagesAt, selectPassage, unclaimedShare } from '../lighting/passage.js';
import type { Packet } from '../packet.js';
import { diffuseSpreadFor } from '../ray-cone.js';
import { scattersLight } from '../scattering/bsdf.js';
import { glassShare } from '../scattering/layering.js';
import type { SurfaceInteraction } from '../surface-interaction.js';
import { CAUSTICS, type CausticPolicy, gainLimit, regularized } from './caustics.js';
import type { Integrator, IntegratorSettings } from './integrator.js';
import { BSDF_DIMENSIONS, nextRay } from './next-ray.js';

const DEFAULT_BOUNCES = 16;
/** The first bounce at which light counts as indirect, by how it was found. Only indirect light is clamped. */
const FIRST_INDIRECT = { sampled: 1, hit: 2 } as const;

/** Runs `body` for any ray but the camera's. */
const ifScattered = ({ bounce }: Packet, body: () => void): void => when(bounce, body);

export class PathIntegrator implements Integrator {
  readonly scattersRays = true;
  private readonly bounces: number;
  private readonly clamp: number | undefined;
  private readonly caustics: CausticPolicy;

  constructor({ bounces = DEFAULT_BOUNCES, clamp, caustics = 'sharp' }: IntegratorSettings) {
    this.bounces = bounces;
    this.clamp = clamp;
    this.caustics = CAUSTICS[caustics];
  }

  /** If only the sky can add to a path after its last bounce, any hit ends that path. */
  acceptsAnyHit({ hasEmission, lighting }: RenderContext, bounce: Uniform): Uniform {
    const hasNearLight = hasEmission || lighting.lights.some(({ isNear }) => isNear);
    return hasNearLight ? uniform(0) : this.isPastLast(bounce);
  }

  shadeMiss(packet: Packet): void {
    const { path, bounce } = packet;
    const { lighting, isTransparent } = packet.context;
    const addSky = (): void => {
      const lightPdf = lighting.sky.pdf?.(path.direction);
      const misWeight = lightPdf ? bounce.choose(this.weighing(packet)(lightPdf, float(HORIZON)), float(1)) : 1;
      packet.markAsGlow(this.add(packet, lighting.sky.radiance(path).times(misWeight), FIRST_INDIRECT.hit));
    };
    if (isTransparent) ifScattered(packet, addSky);
    else addSky();
    this.addLightsWithin(packet, float(HORIZON));
    packet.recordMiss();
  }

  shadeHit(packet: Packet, record: Uniform): void {
    const { lighting, world } = packet.context;
    if (lighting.lights.some(({ isNear }) => isNear))
      this.addLightsWithin(packet, packet.rows.read('distance').distance);
    const mayScatter = this.isPastLast(packet.bounce).not();
    when(mayScatter.or(world.objectAt(record).emits), () =>
      packet.withInteraction(record, (interaction) => {
        this.addEmission(packet, record, interaction.emission);
        when(mayScatter, () => this.scatter(packet, record, interaction));
      }),
    );
  }

  /** The ray after the last bounce only looks for light. */
  private isPastLast(bounce: Uniform): Uniform {
    return uniform(this.bounces).lessThan(bounce);
  }

  /** Returns what was added to the sample. */
  private add(packet: Packet, radiance: Vector, firstIndirect: number): Vector {
    const { clamp } = this;
    const contribution = radiance.times(packet.path.throughput);
    const isDirect = packet.bounce.lessThan(firstIndirect);
    const scale = clamp ? isDirect.choose(float(1), float(clamp).over(contribution.largestMagnitude().max(clamp))) : 1;
    packet.addRadiance(contribution.times(scale));
    return contribution.times(scale);
  }

  private mostGain({ context, path }: Packet): Field {
    return gainLimit(this.caustics, context.frame.samples, path.leastRoughness);
  }

  private weighing(packet: Packet): Weigh {
    const { pdf, passage } = packet.path;
    const limit = this.mostGain(packet);
    const mostGain = limit.is(Infinity)
      ? limit
      : packet.bounce.lessThan(FIRST_INDIRECT.hit).choose(float(Infinity), limit);
    return (lightPdf, distance) =>
      powerHeuristic(pdf, lightPdf)
        .times(passage ? unclaimedShare(passage, lightPdf, distance) : 1)
        .times(withinGain(mostGain, lightPdf, pdf));
  }

  private addLightsWithin(packet: Packet, reach: Field): void {
    ifScattered(packet, () => {
      for (const light of packet.context.lighting.lights) {
        const radiance = light.radianceAlong?.(packet.path, reach, this.weighing(packet));
        if (radiance) this.add(packet, radiance, FIRST_INDIRECT.hit);
      }
    });
  }

  private addEmission(packet: Packet, record: Uniform, emission: Vector): void {
    const { path, context } = packet;
    const misWeight = variable(float(1));
    const sampler = context.lighting.lights.find((light) => light.emitterPdf);
    ifScattered(packet, () =>
      when(context.world.objectAt(record).isSampled, () => {
        const viewpoint = { position: path.origin, facing: path.facing ?? Vector.all(0) };
        const lightPdf = sampler?.emitterPdf?.(viewpoint, path.direction, emission.largestMagnitude().greaterThan(0));
        if (lightPdf) misWeight.set(this.weighing(packet)(lightPdf, packet.rows.read('distance').distance));
      }),
    );
    packet.markAsGlow(this.add(packet, emission.times(misWeight.get()), FIRST_INDIRECT.hit));
  }

  private scatter(packet: Packet, record: Uniform, found: SurfaceInteraction): void {
    const { path, bounce, rows, queue } = packet;
    const { program, lighting, frame, world } = packet.context;
    const isGlass = isClear(world.objectAt(record), found.bsdf);
    const passages = path.passage && passagesAt(path.passage, found.bsdf, rows.read('distance').distance);
    const inPane = passages ? isGlass.and(mayBePane(passages.refracted)) : truth(false);
    const interaction = { ...found, bsdf: regularized(this.caustics, found.bsdf, path.leastRoughness, inPane) };
    const lanes = scattersLight(interaction.bsdf).and(interaction.isFinite);
    when(lanes, () => {
      const pointIn = packet.sampler();
      const lightDimensions = Math.max(...lighting.lights.map(({ dimensions }) => dimensions));
      const firstDimension = bounce.times(BSDF_DIMENSIONS + lightDimensions);
      const radiance = sampleDirectLighting(packet, interaction, {
        lanes,
        usesMis: true,
        isClear: isGlass,
        passages,
        mostGain: this.mostGain(packet),
        pointFor: (dimension) => pointIn(firstDimension.plus(dimension.plus(BSDF_DIMENSIONS))),
      });
      this.add(packet, radiance, FIRST_INDIRECT.sampled);

      const { next, continues, isTransmitted } = nextRay(interaction, path, {
        program,
        bounce,
        diffuseSpread: diffuseSpreadFor(frame),
        regularization: this.caustics.regularization,
        pointFor: (dimension) => pointIn(firstDimension.plus(dimension)),
      });
      rows.write(next);
      // Few rays take the reflection in glass, so it has grain and must be filtered.
      packet.followWhere(isTransmitted.or(glassShare(found.bsdf).equals(0)));
      if (path.facing) rows.write({ facing: facingOf(interaction) });
      if (passages)
        rows.write(selectPassage(isGlass, onward(passages, isTransmitted), leaving(next.direction, next.pdf)));
      queue.add(rows.addresses, lanes.and(continues));
    });
  }
}
