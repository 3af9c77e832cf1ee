/** Four paths that have hit the same object, a medium or the background, while an integrator shades them. */

import { type Field, float, type Integer, type Mask, select, truth } from '../field/algebra.js';
import { type Uniform, uniform } from '../field/kernel/lanes.js';
import { type Values, variables } from '../field/kernel/signature.js';
import { type Variable, variable, vectorVariable, when } from '../field/kernel/statements.js';
import { Vector } from '../field/vector.js';
import { FAULT } from '../geometry/geometry.js';
import type { SamplePoint } from '../material/sample-point.js';
import { viewOf } from './camera.js';
import type { RenderContext } from './context.js';
import { NO_VOTE } from './film/vote.js';
import { featureOf, recordFeature, recordGlow } from './guides.js';
import type { TracedLayer } from './layers.js';
import { type Behind, lookBehind, looksBehind } from './media/behind.js';
import { type Collision, collisionAt } from './media/collision.js';
import { isEven, mayEnclose } from './media/even-fog.js';
import type { Stack } from './media/interiors.js';
import { rankIn } from './media/interiors.js';
import { mayCollide } from './media/media.js';
import { PASSAGE_KINDS, type Passage } from './passage-record.js';
import type { RayQueue } from './queues.js';
import type { RayRows } from './ray-rows.js';
import { pointInDimension } from './sampler.js';
import { computeInteraction, type SurfaceInteraction } from './surface-interaction.js';
import { freshPath, type PathState, type RAY_KINDS } from './wave.js';

export interface PacketSource {
  readonly rows: RayRows;
  /** The number of bounces so far, which is 0 for camera rays. */
  readonly bounce: Uniform;
  /** Where paths that go on wait for their next ray. */
  readonly queue: RayQueue;
  /** False if every ray is a camera ray, whose history need not be read. */
  readonly hasHistory: boolean;
}

export class Packet {
  readonly rows: RayRows;
  readonly bounce: Uniform;
  readonly queue: RayQueue;
  readonly path: PathState;
  /** Set if the denoiser's features are recorded. */
  private readonly isFollowed?: Variable<Mask>;
  private readonly radiance: Variable<Vector>;
  private readonly unresolvedRays: Variable<Integer>;
  private readonly faults: Variable<Integer>;

  constructor(
    readonly context: RenderContext,
    { rows, bounce, queue, hasHistory }: PacketSource,
  ) {
    this.rows = rows;
    this.bounce = bounce;
    this.queue = queue;
    if (context.layers.includes('glow')) this.isFollowed = variable(truth(false));
    const { faults, ...ray } = rows.read('origin', 'direction', 'width', 'spread', 'faults');
    const { radiance, unresolvedRays, metUndefined, ...history } = hasHistory
      ? rows.read('throughput', 'pdf', 'leastRoughness', 'radiance', 'unresolvedRays', 'metUndefined')
      : freshPath();
    const usesFacing = hasHistory && context.lighting.lights.some((light) => light.usesFacing);
    const passageNames = Object.keys(PASSAGE_KINDS) as (keyof Passage)[];
    this.path = {
      ...ray,
      ...history,
      ...(context.media.interiors && rows.read('throughput')),
      ...(usesFacing && rows.read('facing')),
      ...(hasHistory && mayCollide(context.media) && rows.read('isFromMedium')),
      ...(hasHistory && context.hasGlass && rows.read('isImmersed')),
      ...(hasHistory && mayEnclose(context.media) && rows.read('enclosure')),
      ...(context.media.fog && context.media.interiors && rows.read('fogStart')),
      ...(hasHistory && context.media.mayHandOver && rows.read('isFromWalk')),
      ...(hasHistory && context.hasClearGlass && { passage: rows.read(...passageNames) }),
      ...(context.media.interiors && { stack: rows.read('innerRanks', 'outerRanks') }),
    };
    this.radiance = vectorVariable(radiance);
    this.unresolvedRays = variable(unresolvedRays);
    this.faults = variable(metUndefined);
    this.reportFaults(faults);
  }

  /** Adds radiance that has already been weighted by the path's throughput. */
  addRadiance(radiance: Vector): void {
    this.radiance.set(this.radiance.get().plus(radiance));
  }

  /** Notes that `radiance`, which has been added, was emitted by the surface or the sky that the ray met. */
  markAsGlow(radiance: Vector, isSky: boolean): void {
    if (!this.isFollowed) return;
    const share = select(this.hasSteadyGlow(truth(isSky)), this.clearness(), 1);
    if (!share.is(1)) this.addRadiance(radiance.times(share.minus(1)));
    recordGlow(this.rows, radiance.times(share));
  }

  /** Lets the denoiser's features follow the next ray, if this surface is a mirror or clear glass. */
  followWhere(lanes: Mask): void {
    this.isFollowed?.set(lanes);
  }

  /** Adds the faults of one more ray to those of its sample. */
  reportFaults(faults: Integer): void {
    this.unresolvedRays.set(this.unresolvedRays.get().plus(faults.and(FAULT.unresolved)));
    this.faults.set(this.faults.get().or(faults));
  }

  /** The samples' random point for any dimension. */
  sampler(): (dimension: Uniform) => SamplePoint {
    const { pixelKey, sample } = this.rows.read('pixelKey', 'sample');
    return (dimension) => pointInDimension(pixelKey, sample, dimension.splat());
  }

  /** Runs `shade` on the hit with the object at `record`, and records the hit's layers. */
  withInteraction(record: Uniform, shade: (interaction: SurfaceInteraction) => void): void {
    const { distance, primitiveId } = this.rows.read('distance', 'primitiveId');
    const { context, path } = this;
    const inAir = computeInteraction(context, record, path, distance, primitiveId);
    const interaction =
      (path.stack && context.media.interiors?.against(path.stack, context.world.objectAt(record), inAir)) ?? inAir;
    this.recordLayers({
      coverage: float(1),
      haze: float(0),
      id: context.world.objectAt(record).id,
      albedo: interaction.bsdf.color,
      normal: interaction.bsdf.normal,
      depth: this.depthAt(distance),
    });
    shade(interaction);
    if (this.isFollowed)
      recordFeature(
        this.rows,
        featureOf(interaction.bsdf, this.path.throughput),
        distance,
        this.isFollowed.get(),
        this.clearness(),
      );
    // The tile renderer leaves a NaN sample out of its pixel, and counts it.
    this.radiance.setWhere(interaction.isFinite.not(), Vector.all(Number.NaN));
  }

  /** Runs `shade` on the collision, and records its layers. A medium has no normal, so it faces the viewer. `sky` is what a miss would have added. */
  withCollision(sky: () => Vector, shade: (collision: Collision) => void): void {
    const { distance, primitiveId: volume } = this.rows.read('distance', 'primitiveId');
    const collision = collisionAt(this.context.media, this.path, distance, volume);
    const own = { albedo: collision.color, normal: collision.heading.negate(), distance };
    const behind = looksBehind(this.context) ? this.recordBehind(sky) : undefined;
    const seen = variables(own);
    if (behind) seen.setWhere(behind.isHit.and(volume.equals(0)), behind);
    const { albedo, normal, distance: seenDistance } = seen.get();
    const haze = behind ? select(behind.isHit, 0, 1) : float(0);
    const id = select(volume.equals(0), NO_VOTE, volume.toFloat().plus(this.context.world.objectCount));
    this.recordLayers({ coverage: float(1), haze, id, albedo, normal, depth: this.depthAt(seenDistance) });
    if (this.context.recordsEveryHit) this.rows.write({ volume });
    shade(collision);
    this.radiance.setWhere(collision.isFinite.not(), Vector.all(Number.NaN));
  }

  /** The path's stack on the far side of its hit, if it keeps one. */
  stackBeyond(record: Uniform, { isInside }: SurfaceInteraction): Stack | undefined {
    const { media, world } = this.context;
    return this.path.stack && media.interiors?.beyond(this.path.stack, world.objectAt(record), isInside);
  }

  /** On a catcher, only this share of the sample is covered. */
  recordCaught(coverage: Field): void {
    this.recordLayers({
      coverage,
      haze: coverage,
      depth: this.depthAt(this.rows.read('distance').distance).times(coverage),
    });
  }

  recordMiss(): void {
    this.recordLayers({
      coverage: float(0),
      haze: float(0),
      id: float(0),
      albedo: Vector.all(0),
      normal: Vector.all(0),
      depth: float(0),
    });
    if (this.isFollowed && mayCollide(this.context.media))
      recordFeature(
        this.rows,
        { albedo: Vector.all(0), normal: Vector.all(0), isMirror: truth(false) },
        float(0),
        truth(false),
        this.clearness(),
      );
  }

  save(): void {
    this.rows.write({
      radiance: this.radiance.get(),
      unresolvedRays: this.unresolvedRays.get(),
      metUndefined: this.faults.get().and(FAULT.undefinedField),
    });
  }

  private clearness(): Field {
    return mayCollide(this.context.media) ? this.rows.read('clearness').clearness : float(1);
  }

  /**
   * Where a sample takes the glow behind the media by their transmittance, whether or not it collides. That leaves no grain of
   * it for the denoiser. It holds only where that glow and its weight can be known at a collision.
   */
  private hasSteadyGlow(isSky: Mask): Mask {
    const { context, rows, path, bounce } = this;
    if (!mayCollide(context.media)) return truth(false);
    const isKnown = bounce
      .splat()
      .equals(0)
      .or(isSky.and(truth(!isEven(context.media))));
    const isInAir = path.stack ? rankIn(path.stack).equals(0) : truth(true);
    return rows.read('isGuiding').isGuiding.greaterThan(0).and(isKnown).and(isInAir);
  }

  /** Gives the denoiser the features of what is behind a collision, and returns that. */
  private recordBehind(sky: () => Vector): Behind {
    const { context, rows, path } = this;
    const isFirst = this.bounce.splat().equals(0);
    const lanes = this.isFollowed ? rows.read('isGuiding').isGuiding.greaterThan(0) : isFirst;
    const behind = lookBehind(context, rows, path, lanes, context.isTransparent ? isFirst.not() : truth(true), sky);
    if (this.isFollowed) {
      const glow = behind.emission.times(path.throughput).times(this.clearness());
      const steady = Vector.select(this.hasSteadyGlow(behind.isHit.not()), glow, Vector.all(0));
      this.addRadiance(steady);
      recordGlow(rows, steady);
    }
    const feature = { ...behind, albedo: behind.albedo.times(path.throughput) };
    if (this.isFollowed) recordFeature(rows, feature, behind.distance, truth(false), this.clearness());
    return behind;
  }

  private depthAt(distance: Field): Field {
    return distance.times(this.path.direction.dot(viewOf(this.context.program, this.context.camera).forward));
  }

  private recordLayers(values: Partial<Pick<Values<typeof RAY_KINDS>, TracedLayer>>): void {
    const { layers, recordsEveryHit } = this.context;
    const wanted = Object.entries(values).filter(([name]) => layers.includes(name as TracedLayer));
    if (wanted.length === 0) return;
    when(recordsEveryHit ? uniform(1) : this.bounce.not(), () => this.rows.write(Object.fromEntries(wanted)));
  }
}
