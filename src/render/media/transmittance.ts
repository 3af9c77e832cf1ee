import { type Field, float, type Integer, integer, type Mask, select, truth } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import { type Clearing, clearingOf, startOfMedium } from './clearing.js';
import type { Dice } from './dice.js';
import { FOG_REACH, fogTransmittance } from './fog.js';
import type { Media } from './media.js';

/** A straight part of the way to a light. */
interface Stretch extends Clearing {
  readonly origin: Vector;
  readonly direction: Vector;
  readonly distance: Field;
}

/** The share of light that the fog and the volumes let along a stretch. The light is `reach` from the start of the whole way. */
export function throughMedia(
  { fog, volumes }: Media,
  lanes: Mask,
  stretch: Stretch,
  reach: Field,
  dice: () => Dice,
  isBlurred: () => Mask = () => truth(false),
): { transmittance: Field; faults: Integer } {
  const { origin, direction, distance } = stretch;
  // Even fog lets in the light from outside the scene along all of its way.
  const inFog = fog?.height ? distance : select(reach.lessThan(FOG_REACH), distance, FOG_REACH);
  const ofFog = fog ? fogTransmittance(fog, { origin, direction, start: startOfMedium(stretch) }, inFog) : float(1);
  if (!volumes) return { transmittance: ofFog, faults: integer(0) };
  const far = select(lanes, distance, -1);
  const { transmittance, faults } = volumes.transmit({
    origin,
    direction,
    far,
    isBlurred: isBlurred(),
    ...clearingOf(stretch),
    ...dice(),
  });
  return { transmittance: transmittance.times(ofFog), faults };
}
