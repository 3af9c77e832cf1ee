/** A shadow catcher: the share of its direct light that other objects take away. */

import { complement, type Field, float, type Mask, select, TINY, truth } from '../../field/algebra.js';
import { uniform } from '../../field/kernel/lanes.js';
import { exitUnless, loop, variable, vectorVariable, when } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import type { Hits } from '../../geometry/trace.js';
import { HORIZON } from '../../geometry/world.js';
import { cosineHemispherePdf, sampleCosineHemisphere } from '../../material/lobes/diffuse.js';
import { skipMaterial } from '../../material/procedure.js';
import type { SamplePoint } from '../../material/sample-point.js';
import { LUMINANCE } from '../../support/srgb.js';
import type { RenderContext } from '../context.js';
import { forEachObjectHit } from '../each-object.js';
import type { Packet } from '../packet.js';
import { diffuseSpreadFor } from '../ray-cone.js';
import { computeInteraction, type SurfaceInteraction } from '../surface-interaction.js';
import { LitPoints } from './direct-lighting.js';
import type { Sky } from './light.js';
import { type LightSample, type ObjectSample, powerHeuristic, type Receiver } from './light.js';
import { litSurface } from './lit-surface.js';
import { traceShadow, transmittanceOf } from './shadow.js';
import { callable } from './sky/expression.js';

/** An emitter is looked for behind this many surfaces. */
const MOST_BLOCKERS = 8;

export const luminanceOf = (color: Vector): Field => color.dot(Vector.of(LUMINANCE));

const skyOf = ({ program, lighting }: RenderContext): Sky['radiance'] =>
  program.once(() => callable(lighting.sky), callable);

/** Which of `lanes` hit a catcher. */
export function hitsCatcher(context: RenderContext, lanes: Mask, hits: Pick<Hits, 'object' | 'primitiveId'>): Mask {
  const found = variable(truth(false));
  forEachObjectHit(context, lanes, hits, (record, sharers) =>
    found.setWhere(sharers, context.world.objectAt(record).isCatcher.splat().equals(1)),
  );
  return found.get();
}

/** Sums the light that white paint would get with nothing in the way, and the part of that which it gets. */
class CaughtLight extends LitPoints {
  readonly open = variable(float(0));
  readonly lit = variable(float(0));
  /** Set while the sky is sampled, which a cosine-weighted ray finds too. */
  isShared = false;

  override addIfUnshadowed(sample: LightSample): void {
    const { packet } = this;
    const cosinePdf = cosineHemispherePdf(this.scatterer.facing, sample.direction);
    const light = sample.irradiance.times(cosinePdf.times(this.isShared ? powerHeuristic(sample.pdf, cosinePdf) : 1));
    const isTraced = luminanceOf(light).greaterThan(0).and(sample.pdf.greaterThan(0));
    when(isTraced, () => {
      const shadow = traceShadow(packet, this.raysFor(isTraced, truth(false), sample), true);
      const isLit = isTraced.and(shadow.object.equals(0));
      const arriving = light.times(transmittanceOf(packet, shadow, isLit, sample.distance));
      // Catchers stand for what is already in the backdrop, with the shadows that they cast on each other.
      const counts = isTraced.and(hitsCatcher(packet.context, isTraced, shadow).not());
      this.open.setWhere(counts, this.open.get().plus(luminanceOf(light)));
      this.lit.setWhere(isLit, this.lit.get().plus(luminanceOf(arriving)));
    });
  }

  override addIfHit({ direction, lanes, pdfWhere }: ObjectSample): void {
    const { context } = this.packet;
    const origin = vectorVariable(this.viewpoint.position);
    const isGoing = variable(lanes);
    const blockers = variable(uniform(0));
    loop(() => {
      const going = isGoing.get();
      exitUnless(going);
      const ray = { origin: origin.get(), direction, width: float(0), spread: float(0) };
      const hits = context.world.trace({ ...ray, far: select(going, HORIZON, -1), anyHit: uniform(0) });
      const glow = luminanceOf(this.emissionAt({ ...ray, ...hits }, going));
      const isFound = glow.greaterThan(0).and(glow.isFinite());
      when(isFound, () => {
        const light = glow
          .times(cosineHemispherePdf(this.scatterer.facing, direction))
          .over(pdfWhere(isFound).max(TINY));
        this.open.setWhere(isFound, this.open.get().plus(light));
        when(blockers.get().not(), () => this.lit.setWhere(isFound, this.lit.get().plus(light)));
      });
      isGoing.set(going.and(isFound.not()).and(hits.object.equals(0).not()));
      forEachObjectHit(context, isGoing.get(), hits, (record, sharers, primitiveId) =>
        origin.setWhere(
          sharers,
          computeInteraction(context, record, ray, hits.distance, primitiveId, skipMaterial).spawnOrigin(truth(true)),
        ),
      );
      blockers.set(blockers.get().plus(1));
      exitUnless(blockers.get().lessThan(MOST_BLOCKERS));
    });
  }
}

/** From 0 in the open to 1 in full shadow. The sky counts only if there is a point to sample it by. */
export function caughtShadow(
  packet: Packet,
  interaction: SurfaceInteraction,
  pointFor: Receiver['pointFor'],
  forSky?: SamplePoint,
): Field {
  const { program, lighting, frame } = packet.context;
  const { smoothNormal } = interaction;
  const scatterer = litSurface(program, interaction, { usesMis: false, isClear: truth(false), facing: smoothNormal });
  const caught = new CaughtLight(packet, scatterer, truth(true), pointFor);
  for (const light of lighting.lights) {
    caught.isShared = (light as object) === lighting.sky;
    light.sample(caught);
  }
  if (forSky) {
    const direction = sampleCosineHemisphere(smoothNormal, forSky);
    const pdf = cosineHemispherePdf(smoothNormal, direction);
    const skyPdf = lighting.sky.pdf?.(direction);
    const radiance = skyOf(packet.context)({ ...packet.path, direction, spread: float(diffuseSpreadFor(frame)) });
    const irradiance = radiance.times((skyPdf ? powerHeuristic(pdf, skyPdf) : float(1)).over(pdf.max(TINY)));
    caught.isShared = false;
    caught.addIfUnshadowed({ direction, distance: float(HORIZON), irradiance, pdf });
  }
  const open = caught.open.get();
  return select(open.greaterThan(0), complement(caught.lit.get().over(open)).clamp(), 0);
}

/** Records how much of the sample a catcher covers, and returns the backdrop that shows through the rest. */
export function backdropBehind(packet: Packet, coverage: Field): Vector {
  const { isTransparent } = packet.context;
  packet.recordCaught(coverage);
  return isTransparent ? Vector.all(0) : skyOf(packet.context)(packet.path).times(complement(coverage));
}
