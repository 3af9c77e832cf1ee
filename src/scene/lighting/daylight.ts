/**
 * A clear sky, from Rayleigh and Mie scattering and ozone in a round atmosphere. The coefficients are those of "A Scalable and
 * Production Ready Sky and Atmosphere Rendering Technique", by Sébastien Hillaire. Lengths are in kilometres.
 */
import type { Triple } from '../../field/vector.js';
import type { AnalyticLight } from '../../render/lighting/analytic/table.js';
import type { SkyImage } from '../../render/lighting/sky/image.js';
import { skyPixelsFor } from '../../render/lighting/sky/pixels.js';
import { triple } from '../../support/schemas.js';
import type { LightData } from '../motion.js';

const EARTH = 6360;
const TOP = 60;
const RAYLEIGH = { height: 8, scattering: [0.005802, 0.013558, 0.0331] };
/** Ozone only absorbs. Its column is spread here as the air is. */
const OZONE = [0.00065, 0.001881, 0.000085].map((extinction) => (extinction * 15) / RAYLEIGH.height);
const MIE = { height: 1.2, clear: 0.004, hazy: 0.3, albedo: 0.9, anisotropy: 0.76 };
/** Light that has been scattered before, or reflected by the ground, comes from all sides. This share of it is chosen by eye. */
const RESCATTERED = 1.8;
const GROUND_ALBEDO = 0.25;
const [WIDTH, HEIGHT, STEPS] = [192, 256, 16];

/** The sun of a scene that has daylight and no sun. */
export const USUAL_SUN: LightData = { type: 'sun', from: [-1, 1.5, 1.5], intensity: 3, color: 1, angle: 1 };

/** The length of ground-level air on the way out from `altitude`, at this cosine to the zenith: Chapman's function, by a fit. */
function airMass(altitude: number, cosine: number, height: number): number {
  const level = Math.sqrt((Math.PI * (EARTH + altitude)) / (2 * height));
  const upward = (height * level * Math.exp(-altitude / height)) / ((level - 1) * Math.abs(cosine) + 1);
  if (cosine >= 0) return upward;
  const lowest = (EARTH + altitude) * Math.sqrt(1 - cosine ** 2) - EARTH;
  return 2 * height * level * Math.exp(Math.min(50, -lowest / height)) - upward;
}

class Atmosphere {
  private readonly mie: number;

  constructor(haze: number) {
    this.mie = MIE.clear + MIE.hazy * haze ** 2;
  }

  transmittance(cosine: number): Triple {
    const [air, dust] = [RAYLEIGH, MIE].map(({ height }) => airMass(0, cosine, height));
    return triple((channel) => this.through(air, dust, channel));
  }

  /** Writes the radiance at these cosines, of a view to the zenith and to a sun of irradiance 1, and of that sun to the zenith. */
  radiance(up: number, toSun: number, sunUp: number, color: Float32Array): void {
    const { anisotropy: g, albedo } = MIE;
    const byAir = (0.75 * (1 + toSun ** 2) + RESCATTERED) / (4 * Math.PI);
    const byDust = ((1 - g * g) / (1 + g * g - 2 * g * toSun) ** 1.5 + RESCATTERED / 2) / (4 * Math.PI);
    const reach = Math.sqrt((EARTH * up) ** 2 + TOP * (2 * EARTH + TOP)) - EARTH * up;
    let air = 0;
    let dust = 0;
    color.fill(0);
    for (let step = 0; step < STEPS; step++) {
      // Steps are shortest near the ground, where the air is thick.
      const [start, end] = [reach * (step / STEPS) ** 3, reach * ((step + 1) / STEPS) ** 3];
      const distance = (start + end) / 2;
      const radius = Math.sqrt(EARTH ** 2 + distance ** 2 + 2 * EARTH * distance * up);
      const altitude = radius - EARTH;
      const ownAir = Math.exp(-altitude / RAYLEIGH.height) * (end - start);
      const ownDust = Math.exp(-altitude / MIE.height) * (end - start);
      const sunCosine = (EARTH * sunUp + distance * toSun) / radius;
      const allAir = air + ownAir / 2 + airMass(altitude, sunCosine, RAYLEIGH.height);
      const allDust = dust + ownDust / 2 + airMass(altitude, sunCosine, MIE.height);
      for (let channel = 0; channel < 3; channel++) {
        const scattered = ownAir * RAYLEIGH.scattering[channel] * byAir + ownDust * this.mie * albedo * byDust;
        color[channel] += scattered * this.through(allAir, allDust, channel);
      }
      air += ownAir;
      dust += ownDust;
    }
  }

  private through(air: number, dust: number, channel: number): number {
    return Math.exp(-air * (RAYLEIGH.scattering[channel] + OZONE[channel]) - dust * this.mie);
  }
}

/** The sky for `sun`, and that sun as it arrives through it. Overhead it has the colour and intensity that it was given. */
export function daylightFor(
  sun: AnalyticLight,
  haze: number,
  intensity: number,
): { sky: SkyImage; sun: AnalyticLight } {
  const atmosphere = new Atmosphere(haze);
  const [x, sunUp, z] = sun.place;
  const [overhead, slanted] = [1, sunUp].map((cosine) => atmosphere.transmittance(cosine));
  const outside = triple((channel) => sun.irradiance[channel] / overhead[channel]);
  const irradiance = triple((channel) => (sunUp < 0 ? 0 : outside[channel] * slanted[channel]));
  const pixels = skyPixelsFor(WIDTH, HEIGHT);
  const [row, color] = [new Float32Array(3 * WIDTH), new Float32Array(3)];
  const onGround = irradiance.map((part) => part * sunUp);
  for (let y = 0; y < HEIGHT; y++) {
    const polar = (Math.PI * (y + 0.5)) / HEIGHT;
    const [up, out] = [Math.cos(polar), Math.sin(polar)];
    for (let column = 0; column < WIDTH; column++) {
      const turn = 2 * Math.PI * ((column + 0.5) / WIDTH - 0.5);
      if (up > 0) atmosphere.radiance(up, up * sunUp + out * (x * Math.sin(turn) - z * Math.cos(turn)), sunUp, color);
      for (let channel = 0; channel < 3; channel++) {
        const at = 3 * column + channel;
        if (up > 0) {
          row[at] = color[channel] * outside[channel];
          onGround[channel] += (row[at] * up * out * 2 * Math.PI ** 2) / (WIDTH * HEIGHT);
        }
        // The ground comes out of the horizon's haze over a few rows.
        else row[at] += ((onGround[channel] * GROUND_ALBEDO) / Math.PI - row[at]) / 3;
      }
    }
    pixels.setRow(y, row);
  }
  return { sky: { pixels, intensity, rotate: 0 }, sun: { ...sun, irradiance } };
}
