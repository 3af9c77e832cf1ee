/** What passes between a `ModuleThread` and its worker. */
import type { FullRecipe } from '../../../noise/recipe.js';
import type { SharedFramebuffer } from '../../../run/schedule/framebuffer.js';
import type { ImageRequest } from '../../../run/schedule/scheduler.js';
import type { Scene } from '../../../scene/scene.js';
import type { Blame } from '../../../support/input-error.js';
import type { Cost } from '../cost.js';
import type { Examination, Sampling } from '../examine.js';

export interface Setup {
  readonly file: string;
  /** The worker adds 1 as it enters the module's code and again as it leaves, so an odd count that stays is a hang. */
  readonly calls: Int32Array;
}

/** A scene as a farm would send it, with its files by their hashes. */
export interface PackedScene extends Pick<Scene, 'clock'> {
  readonly manifest: string;
  readonly contents: ReadonlyMap<string, Uint8Array>;
}

/** Each recipe here is a stand-in, of which only the `MODULE_KEYS` and the centring count. */
export interface Services {
  load(): Promise<void>;
  cost(): Promise<Cost>;
  examine(recipe: FullRecipe, sampling: Omit<Sampling, 'surface'>, surface?: PackedScene): Promise<Examination>;
  fill(scene: PackedScene, request: Omit<ImageRequest, 'scene'>, framebuffer: SharedFramebuffer): Promise<number>;
}

export interface Request {
  readonly service: keyof Services;
  readonly values: readonly unknown[];
}

/** A failure with a `blame` is an input error. */
export type Reply = { readonly result: unknown } | { readonly reason: string; readonly blame?: Blame };
