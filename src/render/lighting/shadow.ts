/** Shadow rays: what they hit, and how much light gets along them. */

import { type Field, float, integer, type Mask, select } from '../../field/algebra.js';
import { count } from '../../field/kernel/counters.js';
import { uniform } from '../../field/kernel/lanes.js';
import { variables } from '../../field/kernel/signature.js';
import { when } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import type { Hits } from '../../geometry/trace.js';
import { HORIZON } from '../../geometry/world.js';
import type { Clearing } from '../media/clearing.js';
import { noClearing } from '../media/clearing.js';
import { cross } from '../media/crossing.js';
import type { Dice } from '../media/dice.js';
import { diceFor } from '../media/dice.js';
import type { Stack } from '../media/interiors.js';
import { mayCross } from '../media/media.js';
import { throughMedia } from '../media/transmittance.js';
import { isBlurred } from '../media/voxels.js';
import type { Packet } from '../packet.js';
import { diffuseSpreadFor } from '../ray-cone.js';
import { throughGlass } from './through-glass.js';

export interface ShadowRays {
  readonly lanes: Mask;
  readonly origin: Vector;
  readonly direction: Vector;
  /** The distance to the light. */
  readonly reach: Field;
  readonly width: Field;
  /** Where they start on clear glass, and so pass through no more of it. */
  readonly isClear: Mask;
  readonly stack: Stack;
}

/** A shadow ray's last stretch, what it hit, and the share of light that any surfaces, and any media before that stretch, let through. */
export interface Shadow extends Omit<Hits, 'faults'>, Clearing {
  readonly origin: Vector;
  readonly direction: Vector;
  readonly transmittance: Vector;
}

/** Unless `stopsAtLight`, a ray goes on past its `reach`. */
export function traceShadow(packet: Packet, rays: ShadowRays, stopsAtLight: boolean): Shadow {
  const { context } = packet;
  const { lanes, origin, direction, reach, width, stack } = rays;
  count(context.program, 'shadowRays', lanes.and(packet.rows.distinctLanes()));
  const far = select(lanes, stopsAtLight ? reach : HORIZON, -1);
  const anyHit = uniform(Number(stopsAtLight && !context.hasClearGlass));
  const dice =
    mayCross(context.media) || (context.hasClearGlass && context.media.volumes)
      ? diceFor(packet.rows, packet.bounce, 'shadowCrossing')
      : { key: integer(0), sample: integer(0) };
  const spread = float(diffuseSpreadFor(context.frame));
  // A ray that looks for an emitter must pass partly opaque surfaces by chance, as a scattered one does, to find the same ones.
  const dims = uniform(Number(stopsAtLight));
  const { faults, innerRanks, outerRanks, ...hits } = mayCross(context.media)
    ? cross(context, { origin, direction, far, width, spread, dims, ...stack, ...dice })
    : {
        ...context.world.trace({ origin, direction, far, anyHit }),
        origin,
        transmittance: Vector.all(1),
        ...stack,
        ...noClearing(),
      };
  packet.reportFaults(faults);
  const first = { ...hits, direction };
  if (!context.hasClearGlass) return first;
  const shadow = variables(first);
  const mayPass = lanes.and(hits.object.equals(0).not()).and(rays.isClear.not());
  when(mayPass, () => {
    const limits = { reach, stopsAtLight: uniform(Number(stopsAtLight)), width };
    const beyond = throughGlass(context, { ...first, ...limits, ...dice, innerRanks, outerRanks, lanes: mayPass });
    packet.reportFaults(beyond.faults);
    shadow.setWhere(mayPass, { ...beyond, transmittance: beyond.transmittance.times(first.transmittance) });
  });
  return shadow.get();
}

/** The share of light that gets along a shadow ray to a light at `reach`, with the media on its last stretch. */
export function transmittanceOf(packet: Packet, shadow: Shadow, lanes: Mask, reach: Field): Vector {
  const dice = (): Dice => diceFor(packet.rows, packet.bounce, 'shadow');
  const { transmittance, faults } = throughMedia(packet.context.media, lanes, shadow, reach, dice, () =>
    isBlurred(packet.rows, packet.bounce),
  );
  if (packet.context.media.volumes) packet.reportFaults(faults);
  return shadow.transmittance.times(transmittance);
}
