/**
 * Unidirectional path tracing with next-event estimation. Light samples and BSDF samples are combined by multiple
 * importance sampling (MIS): "Optimally Combining Sampling Techniques for Monte Carlo Rendering", Veach and Guibas.
 */

import { type Field, float, largest, type Mask, mix, select, truth } from '../../field/algebra.js';
import { both, type Uniform, uniform } from '../../field/kernel/lanes.js';
import { variable, when } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import { HORIZON } from '../../geometry/world.js';
import { scattersLight } from '../../material/lobes/bsdf.js';
import { glassShare } from '../../material/lobes/layering.js';
import type { RenderContext } from '../context.js';
import { backdropBehind, caughtShadow, hitsCatcher, luminanceOf } from '../lighting/catcher.js';
import { sampleDirectLighting } from '../lighting/direct-lighting.js';
import { powerHeuristic, type Receiver, type Weigh, withinGain } from '../lighting/light.js';
import { litCollision } from '../lighting/lit-collision.js';
import { lampsInFog } from '../lighting/lit-fog.js';
import { facingOf, litSurface } from '../lighting/lit-surface.js';
import {
  facingBeyond,
  isClear,
  leaving,
  mayBePane,
  onward,
  passagesAt,
  selectPassage,
  unclaimedShare,
} from '../lighting/passage.js';
import type { Collision } from '../media/collision.js';
import { isClosing } from '../media/even-fog.js';
import { fogTransmittance } from '../media/fog.js';
import { rankIn, selectStack } from '../media/interiors.js';
import { mayCollide } from '../media/media.js';
import type { Walked } from '../media/subsurface.js';
import { underSurface } from '../media/subsurface.js';
import type { Packet } from '../packet.js';
import { diffuseSpreadFor } from '../ray-cone.js';
import { softnessFor } from '../softness.js';
import type { SurfaceInteraction } from '../surface-interaction.js';
import type { PathState } from '../wave.js';
import { CAUSTICS, type CausticPolicy, gainLimit, ROUGH, regularized } from './caustics.js';
import type { Integrator, IntegratorSettings } from './integrator.js';
import { type Bounce, BSDF_DIMENSIONS, nextRay, nextRayInMedium } from './next-ray.js';

/** A white cloud gets much of its light from very long paths. With this many, even the thickest loses under 2%. */
const DEFAULT_BOUNCES = { amongSurfaces: 16, inMedia: 8192 };
/** The first bounce at which light counts as indirect, by how it was found. Only indirect light is clamped. */
const FIRST_INDIRECT = { sampled: 1, hit: 2 } as const;

/** A pdf that gives a ray all the MIS weight. */
const ONLY_STRATEGY = 1e12;

const NO_WALK: Walked = { gain: float(1), walks: truth(false) };

/** Runs `body` for any ray but the camera's. */
const ifScattered = ({ bounce }: Packet, body: () => void): void => when(bounce, body);

const isImmersed = ({ path, bounce }: Packet): Mask =>
  path.isImmersed ? bounce.choose(path.isImmersed, float(0)).greaterThan(0) : truth(false);

export class PathIntegrator implements Integrator {
  readonly scattersRays = true;
  private readonly caustics: CausticPolicy;

  constructor(private readonly settings: IntegratorSettings) {
    this.caustics = CAUSTICS[settings.caustics];
  }

  /** If only the sky can add to a path after its last bounce, any hit ends that path. */
  acceptsAnyHit(context: RenderContext, bounce: Uniform): Uniform {
    const hasNearLight = context.hasEmission || context.lighting.lights.some(({ isNear }) => isNear);
    return hasNearLight ? uniform(0) : this.isPastLast({ context, bounce });
  }

  shadeMiss(packet: Packet): void {
    const addSky = (): void => packet.markAsGlow(this.add(packet, this.skyAlong(packet), FIRST_INDIRECT.hit), true);
    if (packet.context.isTransparent) ifScattered(packet, addSky);
    else addSky();
    this.addLightsOnWayOut(packet, truth(true));
    packet.recordMiss();
  }

  shadeHit(packet: Packet, record: Uniform): void {
    this.addNearLights(packet);
    const mayScatter = this.isPastLast(packet).not();
    const object = packet.context.world.objectAt(record);
    const shade = (interaction: SurfaceInteraction): void => {
      this.addEmission(packet, record, interaction.emission);
      const scatterUnder = (): void => {
        const under = underSurface(packet, record, interaction);
        this.scatter(packet, record, under.interaction, under);
      };
      when(mayScatter, () => when(object.hasSubsurface, scatterUnder, () => this.scatter(packet, record, interaction)));
    };
    when(mayScatter.or(object.emits), () =>
      packet.withInteraction(record, (hit) =>
        when(
          both(object.isCatcher, packet.bounce.not()),
          () => this.catch(packet, record, hit),
          () => shade(hit),
        ),
      ),
    );
  }

  shadeCollision(packet: Packet): void {
    const closes = isClosing(packet.path);
    when(closes, () =>
      this.add(packet, Vector.select(closes, this.skyAlong(packet), Vector.all(0)), FIRST_INDIRECT.hit),
    );
    when(
      closes,
      () => this.addLightsOnWayOut(packet, closes),
      () => this.addNearLights(packet),
    );
    packet.withCollision(
      () => this.skyAlong(packet),
      (collision) => {
        this.add(packet, collision.emission, FIRST_INDIRECT.hit);
        when(this.isPastLast(packet).not(), () => this.scatterInMedium(packet, collision));
      },
    );
  }

  shadeHalos(packet: Packet): void {
    when(this.isPastLast(packet).not(), () =>
      this.add(packet, lampsInFog(packet, true, this.choicesAt(packet).forLights), FIRST_INDIRECT.sampled),
    );
  }

  /** The ray after the last bounce only looks for light. */
  private isPastLast({ context, bounce }: Pick<Packet, 'context' | 'bounce'>): Uniform {
    const { amongSurfaces, inMedia } = DEFAULT_BOUNCES;
    return uniform(this.settings.bounces ?? (mayCollide(context.media) ? inMedia : amongSurfaces)).lessThan(bounce);
  }

  /** Returns what was added to the sample. */
  private add(packet: Packet, radiance: Vector, firstIndirect: number): Vector {
    const { clamp } = this.settings;
    const contribution = radiance.times(packet.path.throughput);
    const isDirect = packet.bounce.lessThan(firstIndirect);
    const scale = clamp ? isDirect.choose(float(1), float(clamp).over(contribution.largestMagnitude().max(clamp))) : 1;
    packet.addRadiance(contribution.times(scale));
    return contribution.times(scale);
  }

  private mostGain({ context, path }: Packet, isExempt: Mask): Field {
    return select(isExempt, Infinity, gainLimit(this.caustics, context.frame.samples, path.leastRoughness));
  }

  /** Whether the path has had no rough bounce yet, or only those that may be in glass. */
  private isSeen(packet: Packet): Mask {
    return this.mostGain(packet, isImmersed(packet)).equals(Infinity);
  }

  private weighing(packet: Packet): Weigh {
    const { pdf, passage, isFromMedium } = packet.path;
    const limit = this.mostGain(packet, isImmersed(packet).or(isFromMedium?.greaterThan(0) ?? truth(false)));
    const mostGain = limit.is(Infinity)
      ? limit
      : packet.bounce.lessThan(FIRST_INDIRECT.hit).choose(float(Infinity), limit);
    return (lightPdf, distance) =>
      powerHeuristic(pdf, lightPdf)
        .times(passage ? unclaimedShare(passage, lightPdf, distance) : 1)
        .times(withinGain(mostGain, lightPdf, pdf));
  }

  private skyAlong(packet: Packet): Vector {
    const { path, bounce } = packet;
    const { sky } = packet.context.lighting;
    const lightPdf = sky.pdf?.(path.direction);
    return sky
      .radiance(path)
      .times(lightPdf ? bounce.choose(this.weighing(packet)(lightPdf, float(HORIZON)), float(1)) : 1);
  }

  /** The rays in `lanes` leave the scene. Even fog did not stop them, so it must dim any light on their way. */
  private addLightsOnWayOut(packet: Packet, lanes: Mask): void {
    const { path, rows, context } = packet;
    const { fog } = context.media;
    const clearness = (distance: Field): Field =>
      fog && !fog.height
        ? select(lanes, fogTransmittance(fog, { ...path, start: path.fogStart ?? float(0) }, distance), 1)
        : float(1);
    this.addLightsWithin(packet, select(lanes, HORIZON, rows.read('distance').distance), clearness);
  }

  private addNearLights(packet: Packet): void {
    if (packet.context.lighting.lights.some(({ isNear }) => isNear))
      this.addLightsWithin(packet, packet.rows.read('distance').distance);
  }

  private addLightsWithin(packet: Packet, reach: Field, clearness = (_: Field): Field => float(1)): void {
    ifScattered(packet, () => {
      const weigh: Weigh = (lightPdf, distance) => this.weighing(packet)(lightPdf, distance).times(clearness(distance));
      for (const light of packet.context.lighting.lights) {
        const radiance = light.radianceAlong?.(packet.path, reach, weigh);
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
    packet.markAsGlow(this.add(packet, emission.times(misWeight.get()), FIRST_INDIRECT.hit), false);
  }

  /** The random points of this bounce: for its lights, and with all else that its next ray needs. */
  private choicesAt(packet: Packet): { forLights: Receiver['pointFor']; forRay: Bounce } {
    const { bounce } = packet;
    const { program, lighting, frame } = packet.context;
    const pointIn = packet.sampler();
    const lightDimensions = Math.max(...lighting.lights.map(({ dimensions }) => dimensions));
    const firstDimension = bounce.times(BSDF_DIMENSIONS + lightDimensions);
    return {
      forLights: (dimension) => pointIn(firstDimension.plus(dimension.plus(BSDF_DIMENSIONS))),
      forRay: {
        program,
        bounce,
        diffuseSpread: diffuseSpreadFor(frame),
        regularization: this.caustics.regularization,
        pointFor: (dimension) => pointIn(firstDimension.plus(dimension)),
      },
    };
  }

  /** A catcher has no paint, and its gloss shows only other objects. Their reflection covers the backdrop as a shadow does. */
  private catch(packet: Packet, record: Uniform, hit: SurfaceInteraction): void {
    const { context } = packet;
    const { forLights, forRay } = this.choicesAt(packet);
    const shadow = caughtShadow(packet, hit, forLights, forRay.pointFor(0));
    const mirrored = variable(float(0));
    const bsdf = { ...hit.bsdf, color: hit.bsdf.color.times(hit.bsdf.metallic), transmission: float(0) };
    this.scatter(packet, record, { ...hit, bsdf }, NO_WALK, (next, lanes) => {
      const hits = context.world.trace({ ...next, far: select(lanes, HORIZON, -1), anyHit: uniform(0) });
      const goesOn = lanes.and(hits.object.equals(0).not()).and(hitsCatcher(context, lanes, hits).not());
      mirrored.setWhere(goesOn, luminanceOf(next.throughput).min(1));
      return goesOn;
    });
    this.add(packet, backdropBehind(packet, mix(shadow, 1, mirrored.get())), FIRST_INDIRECT.hit);
  }

  /** With `follows`, no light is sampled, and that decides which paths go on. */
  private scatter(
    packet: Packet,
    record: Uniform,
    found: SurfaceInteraction,
    { gain, walks }: Walked = NO_WALK,
    follows?: (next: Pick<PathState, 'origin' | 'direction' | 'throughput'>, lanes: Mask) => Mask,
  ): void {
    const { path, rows, queue } = packet;
    const { program, world } = packet.context;
    const softness = softnessFor(packet.context.frame);
    const isGlass = isClear(world.objectAt(record), found.bsdf, softness);
    const passages = path.passage && passagesAt(path.passage, found.bsdf, rows.read('distance').distance, softness);
    const isInGlass = found.isInside.or(path.stack ? rankIn(path.stack).greaterThan(0) : truth(false));
    // All the light of what lies in glass comes through that glass. So it is blurred as a caustic is, but not limited.
    const isWayOut = isImmersed(packet).and(isInGlass).and(glassShare(found.bsdf).greaterThan(0));
    const inPane = passages ? isGlass.and(mayBePane(passages.refracted)).and(isWayOut.not()) : truth(false);
    const interaction = {
      ...found,
      bsdf: regularized(this.caustics, found.bsdf, path.leastRoughness, inPane, softness),
    };
    const lanes = scattersLight(interaction.bsdf).and(interaction.isFinite);
    when(lanes, () => {
      const { forLights, forRay } = this.choicesAt(packet);
      const stackBeyond = packet.stackBeyond(record, interaction);
      const mostGain = this.mostGain(packet, isWayOut);
      const facing = passages ? facingBeyond(passages, facingOf(interaction), isGlass) : facingOf(interaction);
      const options = { facing, usesMis: true, isClear: isGlass, passages, stackBeyond, mostGain };
      if (!follows) {
        const radiance = sampleDirectLighting(packet, litSurface(program, interaction, options), lanes, forLights);
        this.add(packet, radiance.times(gain), FIRST_INDIRECT.sampled);
      }

      const { next, continues, isTransmitted, roughness } = nextRay(
        interaction,
        { ...path, throughput: path.throughput.times(gain) },
        forRay,
      );
      rows.write(follows ? { ...next, pdf: float(ONLY_STRATEGY) } : next);
      if (path.stack && stackBeyond) rows.write(selectStack(isTransmitted, stackBeyond, path.stack));
      // Few rays take the reflection in glass, so it has grain and must be filtered.
      packet.followWhere(isTransmitted.or(glassShare(found.bsdf).equals(0)));
      if (path.facing) rows.write({ facing });
      if (path.isFromMedium) rows.write({ isFromMedium: float(0) });
      if (path.isFromWalk) rows.write({ isFromWalk: select(walks, 1, 0) });
      if (path.isImmersed)
        rows.write({ isImmersed: select(isWayOut.or(this.isSeen(packet).and(roughness.atLeast(ROUGH))), 1, 0) });
      if (passages)
        rows.write(
          selectPassage(isGlass, onward(passages, isTransmitted), {
            ...leaving(next.direction, next.pdf),
            sourceFacing: facing,
          }),
        );
      queue.add(rows.addresses, follows?.(next, lanes.and(continues)) ?? lanes.and(continues));
    });
  }

  private scatterInMedium(packet: Packet, collision: Collision): void {
    const { path, rows, queue } = packet;
    const lanes = largest(collision.color.parts).greaterThan(0).and(collision.isFinite);
    when(lanes, () => {
      const { forLights, forRay } = this.choicesAt(packet);
      this.add(
        packet,
        sampleDirectLighting(packet, litCollision(collision, true), lanes, forLights),
        FIRST_INDIRECT.sampled,
      );
      const { next, continues } = nextRayInMedium(collision, path, forRay);
      rows.write({ ...next, isFromMedium: float(1) });
      if (path.isImmersed) rows.write({ isImmersed: select(this.isSeen(packet).and(collision.isInVolume), 1, 0) });
      if (path.facing) rows.write({ facing: Vector.all(0) });
      if (path.isFromWalk) rows.write({ isFromWalk: float(0) });
      if (path.passage) rows.write(leaving(next.direction, next.pdf));
      queue.add(rows.addresses, lanes.and(continues));
    });
  }
}
