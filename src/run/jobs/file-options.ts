/** The options and results of rendering to files. */
import type { WriteOptions } from '../../io/image/image.js';
import { FRAME_OPTIONS, type FrameOptions } from '../../scene/frame.js';
import type { LoadOptions } from '../../scene/load.js';
import { SUPERVISION_OPTIONS, type Supervision } from '../../support/supervision.js';
import type { RenderOptions } from './render-image.js';
import type { RenderStats } from './stats.js';

export interface FileOptions
  extends FrameOptions,
    Pick<RenderOptions, 'aov' | 'denoise' | 'stats'>,
    Pick<LoadOptions, 'noise' | 'set' | 'up' | 'material'>,
    Pick<WriteOptions, 'depth'>,
    Supervision {
  /** A file, or a folder for several scenes. Default `renders/<scene>.png`. */
  readonly output?: string | URL;
  /** The extension of the files in a folder of outputs. Default `png`. */
  readonly format?: string;
  /** Renders an animation: one `.webp` or `.gif`, or numbered images. */
  readonly frames?: number;
  /** Replaces the scene's `animation.fps`. */
  readonly fps?: number;
  /** Replaces the scene's `animation.start`, which is the time of a still image too. */
  readonly time?: number;
  /** Goes on from the checkpoint that a stopped run left beside its output. */
  readonly resume?: boolean;
  /** Renders again whenever a scene or one of its files is saved. It ends only by `signal`. */
  readonly watch?: boolean;
  /** Told of each scene as soon as it is written or has failed. */
  readonly onOutcome?: (outcome: FileOutcome) => void;
}

/** @internal */
export const FILE_OPTIONS = [
  ...FRAME_OPTIONS,
  ...SUPERVISION_OPTIONS,
  ...([
    'aov',
    'denoise',
    'stats',
    'noise',
    'set',
    'up',
    'material',
    'depth',
    'output',
    'format',
    'frames',
    'fps',
    'time',
  ] as const),
  ...(['resume', 'watch', 'onOutcome'] as const),
];

export interface FileResult {
  readonly scene: string;
  readonly output: string;
  /** The file of each extra image. For numbered frames, these are the first frame's. */
  readonly aovs?: Readonly<Record<string, string>>;
  readonly frames?: number;
  /** The files of an animation. */
  readonly files?: readonly string[];
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  readonly threads: number;
  readonly seconds: number;
  readonly nonFiniteSamples: number;
  readonly unresolvedRays: number;
  readonly stats?: RenderStats;
  readonly error?: undefined;
}

export interface FileFailure extends Partial<Record<Exclude<keyof FileResult, 'scene' | 'error'>, undefined>> {
  readonly scene: string;
  readonly error: Error;
}

export type FileOutcome = FileResult | FileFailure;
