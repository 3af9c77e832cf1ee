/**
 * One step of four paths that hit the same object, or the background. The `direct` integrator is the first step of the
 * `path` one with only its lamps, so they share everything here.
 */
import { type Field, float, type Integer } from '../field/algebra.js';
import { type Uniform, uniform } from '../field/kernel/lanes.js';
import type { Program } from '../field/kernel/program.js';
import { Signature, type Values } from '../field/kernel/signature.js';
import { type Procedure, type Variable, variable, vectorVariable, when } from '../field/kernel/statements.js';
import { Vector } from '../field/vector.js';
import { FAULT } from '../geometry/geometry.js';
import { HORIZON } from '../geometry/world.js';
import { perpendiculars } from './basis.js';
import { nextRay, type Path } from './bounce.js';
import { Outline } from './lighting/emitters.js';
import { gatherLight, pointsToGather } from './lighting/gather.js';
import { shareOf } from './lighting/light.js';
import { bindSurface } from './material.js';
import { RayRows } from './ray-rows.js';
import { pointInDimension } from './sampler.js';
import { scattersLight } from './scattering/bsdf.js';
import type { LayerName, Stage } from './stage.js';
import { type Surface, surfaceAt } from './surface-interaction.js';
import { freshPath, type RAY_KINDS, type Survivors } from './wave.js';

export const SHADE_PACKET = new Signature(
  { object: 'uniform', bounce: 'uniform', first: 'uniform', second: 'uniform', third: 'uniform', fourth: 'uniform' },
  {},
);

const POINTS_TO_SCATTER = 2;
/** In radians, over the root of the number of samples. */
const DIFFUSE_SPREAD = 0.5;

class Packet {
  private readonly isPath: boolean;
  private readonly path: Path;
  private readonly radiance: Variable<Vector>;
  private readonly unresolvedRays: Variable<Integer>;
  private readonly faults: Variable<Integer>;

  constructor(
    private readonly program: Program,
    private readonly stage: Stage,
    private readonly rows: RayRows,
    private readonly bounce: Uniform,
  ) {
    this.isPath = stage.bounces !== undefined;
    const { faults, ...ray } = rows.read('origin', 'direction', 'width', 'spread', 'faults');
    const { radiance, unresolvedRays, metUndefined, ...history } = this.isPath
      ? rows.read('throughput', 'density', 'leastRoughness', 'radiance', 'unresolvedRays', 'metUndefined')
      : freshPath();
    this.path = { ...ray, ...history };
    this.radiance = vectorVariable(radiance);
    this.unresolvedRays = variable(unresolvedRays);
    this.faults = variable(metUndefined);
    this.report(faults);
  }

  shadeBackground(): void {
    const { background, inputs, lighting, isTransparent } = this.stage;
    const { direction, spread, density } = this.path;
    const { environment } = lighting;
    const addSky = (): void => {
      if (!environment)
        bindSurface(inputs, background.parts, direction, direction, () =>
          perpendiculars(direction).map((side) => side.times(spread.abs())),
        );
      const share =
        environment && this.isPath ? this.bounce.choose(shareOf(density, environment.density(direction)), float(1)) : 1;
      this.add((environment?.radiance(direction) ?? background).times(share));
    };
    if (isTransparent) this.ifScattered(addSky);
    else addSky();
    this.addLampsWithin(float(HORIZON));
    this.recordLayers(() => ({ coverage: float(0), albedo: Vector.all(0), normal: Vector.all(0), depth: float(0) }));
  }

  shadeSurface(record: Uniform, survivors: Survivors): void {
    const { bounces = 0, camera, lighting, world } = this.stage;
    const { distance, primitiveId } = this.rows.read('distance', 'primitiveId');
    if (lighting.lamps.hasBall) this.addLampsWithin(distance);
    const isLast = uniform(bounces).lessThan(this.bounce);
    // The ray after the last bounce only looks for light.
    when(isLast.not().or(world.objectAt(record).emits), () => {
      const surface = surfaceAt(this.stage, record, this.path, distance, primitiveId);
      this.addEmission(record, surface);
      this.recordLayers(() => ({
        coverage: float(1),
        albedo: surface.bsdf.color,
        normal: surface.bsdf.normal,
        depth: distance.times(this.path.direction.dot(Vector.of(camera.forward))),
      }));
      when(isLast.not(), () => this.scatter(surface, survivors));
      this.radiance.setWhere(surface.isFinite.not(), Vector.all(Number.NaN));
    });
  }

  save(): void {
    this.rows.write({
      radiance: this.radiance.get(),
      unresolvedRays: this.unresolvedRays.get(),
      metUndefined: this.faults.get().and(FAULT.undefinedField),
    });
  }

  private report(faults: Integer): void {
    this.unresolvedRays.set(this.unresolvedRays.get().plus(faults.and(FAULT.unresolved)));
    this.faults.set(this.faults.get().or(faults));
  }

  /** Light is indirect from the step `firstIndirect` on: 1 for that gathered at a surface, and 2 for that which a ray meets. */
  private add(light: Vector, firstIndirect = 2): void {
    const carried = light.times(this.path.throughput);
    const { clamp } = this.stage;
    const share = clamp
      ? this.bounce.lessThan(firstIndirect).choose(float(1), float(clamp).over(carried.largestMagnitude().max(clamp)))
      : 1;
    this.radiance.set(this.radiance.get().plus(carried.times(share)));
  }

  /** Runs `body` for any ray but the camera's. */
  private ifScattered(body: () => void): void {
    if (this.isPath) when(this.bounce, body);
  }

  private addLampsWithin(reach: Field): void {
    const { origin, direction, density } = this.path;
    this.ifScattered(() => this.add(this.stage.lighting.lamps.along(origin, direction, reach, density)));
  }

  private addEmission(record: Uniform, { emission }: Surface): void {
    const { origin, direction, density } = this.path;
    const share = variable(float(1));
    if (this.stage.lighting.emitters.count > 0) {
      const object = this.stage.world.objectAt(record);
      this.ifScattered(() =>
        when(object.emitter, () =>
          share.set(shareOf(density, new Outline(object.emitter, object, origin).density(direction))),
        ),
      );
    }
    this.add(emission.times(share.get()));
  }

  private recordLayers(values: () => Pick<Values<typeof RAY_KINDS>, LayerName>): void {
    const { layers } = this.stage;
    if (layers.length > 0)
      when(this.bounce.not(), () => this.rows.write(Object.fromEntries(layers.map((name) => [name, values()[name]]))));
  }

  private scatter(found: Surface, survivors: Survivors): void {
    const { program, stage, path, bounce, isPath } = this;
    const { world, materialConstants, lighting, frame } = stage;
    const surface = { ...found, bsdf: { ...found.bsdf, roughness: found.bsdf.roughness.max(path.leastRoughness) } };
    const lanes = scattersLight(surface.bsdf).and(surface.isFinite);
    const diffuseSpread = DIFFUSE_SPREAD / Math.sqrt(frame.samples);
    when(lanes, () => {
      const { pixelKey, sample } = this.rows.read('pixelKey', 'sample');
      const firstPoint = bounce.times(POINTS_TO_SCATTER + pointsToGather(lighting));
      const pointAt = (dimension: Uniform | number) =>
        pointInDimension(pixelKey, sample, firstPoint.plus(dimension).splat());
      const pointFor = (dimension: Uniform) => pointAt(dimension.plus(POINTS_TO_SCATTER));
      this.add(
        gatherLight(
          {
            program,
            world,
            materialConstants,
            lighting,
            isPath,
            diffuseSpread,
            pointFor,
            report: (faults) => this.report(faults),
          },
          surface,
          lanes,
        ),
        1,
      );
      if (!isPath) return;
      const turn = { program, bounce, diffuseSpread, directionPoint: () => pointAt(0), choicePoint: () => pointAt(1) };
      const { next, goesOn } = nextRay(turn, surface, path);
      this.rows.write(next);
      survivors.add(this.rows.addresses, lanes.and(goesOn));
    });
  }
}

export function defineShadePacket(program: Program, stage: Stage, survivors: Survivors): Procedure {
  return SHADE_PACKET.define('shadePacket', ({ object, bounce, first, second, third, fourth }) => {
    const packet = new Packet(program, stage, new RayRows([first, second, third, fourth]), bounce);
    when(
      object,
      () => packet.shadeSurface(stage.world.recordOf(object), survivors),
      () => packet.shadeBackground(),
    );
    packet.save();
    return {};
  });
}
