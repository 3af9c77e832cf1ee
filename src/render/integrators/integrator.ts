import type { Uniform } from '../../field/kernel/lanes.js';
import type { RenderContext } from '../context.js';
import type { Packet } from '../packet.js';
import type { CausticsName } from './caustics.js';

/** A way to turn hits into radiance. Its methods run once, while the scene compiles, and record kernel code. */
export interface Integrator {
  /** Whether it scatters rays. Only then do paths keep a history, and do the sky and emissive objects give light. */
  readonly scattersRays: boolean;
  shadeMiss(packet: Packet): void;
  /** `record` is the address of the object that was hit. */
  shadeHit(packet: Packet, record: Uniform): void;
  /** Shades a collision in a volume or in the fog. */
  shadeCollision(packet: Packet): void;
  /** Adds the halos of lamps along the ray, whatever it met. */
  shadeHalos(packet: Packet): void;
  /** Not 0 if the rays of `bounce` need to know only whether they hit anything, and not what is nearest. */
  acceptsAnyHit?(context: RenderContext, bounce: Uniform): Uniform;
}

/** The keys of a scene's `image` that integrators read. */
export interface IntegratorSettings {
  /** The most indirect bounces. */
  readonly bounces?: number;
  /** The most radiance that indirect light may add along one path. */
  readonly clamp?: number;
  readonly caustics: CausticsName;
}
