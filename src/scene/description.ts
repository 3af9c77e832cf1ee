/** The types of a scene as data. `npm run schema` writes this file from the schema, so do not edit it. */
import type { PresetName } from '../noise/presets.js';
import type { Recipe } from '../noise/recipe.js';

type NoiseDescription = PresetName | (Omit<Recipe, 'table'> & { readonly table?: string });

export interface MaterialDescription {
  /** The base colour of the paint, the metal or the glass. Default 0.8, or 1 with transmission, or 0 with emission. */
  readonly color?: number | string | readonly [number | string, number | string, number | string];
  /** An outward height in object units, which tilts only the shading normal. */
  readonly bump?: number | string;
  /** Radiance, so it is the pixel's value. Under the path integrator it lights the scene. */
  readonly emission?: number | string | readonly [number | string, number | string, number | string];
  /** The roughness of the GGX gloss and of glass: from 0, polished, to 1. Default 0.4, or 0 with transmission. */
  readonly roughness?: number | string;
  /** The strength of the gloss, 0 to 1. Default 0, or 1 if roughness or ior is set. */
  readonly specular?: number | string;
  /** From 0 to 1, which tints the gloss and removes the diffuse part. Default 0. */
  readonly metallic?: number | string;
  /** From 0 to 1, which is glass. Default 0, or 1 with absorption. */
  readonly transmission?: number | string;
  /** The index of refraction, which sets how much gloss reflects and glass bends. Default 1.5. */
  readonly ior?: number;
  /** From 0 to 1: the share of rays that the surface stops, shadow rays included. Default 1. */
  readonly opacity?: number | string;
  /** For coloured glass, { color, distance }: white light has that colour after that distance inside, which by default is 1. */
  readonly absorption?: {
    /** A constant colour. */
    readonly color: number | string | readonly [number | string, number | string, number | string];
    /** In units of the scene. Default 1. */
    readonly distance?: number | string;
  };
  /** The mean free path under the surface, in object units: one length, or one each for red, green and blue. Default 0. */
  readonly subsurface?: number | string | readonly [number | string, number | string, number | string];
  /** A built-in material to start from. Color then sets its main colour, and any other key replaces its own. */
  readonly preset?: string;
  /** With preset: multiplies the size of its pattern. Default 1. */
  readonly scale?: number | string;
  /** With preset: a number that picks another piece of it. Default 0. */
  readonly seed?: number | string;
  /** With preset: its colours, by their names. */
  readonly colors?: Readonly<
    Record<string, number | string | readonly [number | string, number | string, number | string]>
  >;
  /** Two materials, or their names. Any other key replaces that of the mixture. */
  readonly mix?: readonly (string | MaterialDescription)[];
  /** With mix: from 0, for the first material, to 1, for the second. */
  readonly mask?: number | string;
}

interface ObjectKeys {
  /** A name from materials, that of a built-in material, or a material. */
  readonly material?: string | MaterialDescription;
  /** Fills its inside. With no material, it has no surface. */
  readonly volume?: {
    /** The extinction for each object unit. Less than 0 counts as 0. Default 1. */
    readonly density?: number | string;
    /** The share of the stopped light that scatters. Default 1, or 0 with emission. */
    readonly color?: number | string | readonly [number | string, number | string, number | string];
    /** The radiance that it would have if it were thick and black. */
    readonly emission?: number | string | readonly [number | string, number | string, number | string];
    /** Henyey and Greenstein's g. More sends light onwards, as a cloud does at about 0.7, and 0 sends it evenly. Default 0. */
    readonly anisotropy?: number;
  };
  /** Moves the real surface outward, in object units. */
  readonly displace?: number | string;
  /** One factor, or one for each axis. It applies first. Default 1. */
  readonly scale?: number | readonly [number | string, number | string, number | string] | string;
  /** Degrees about x, then y, then z. Default [0,0,0]. */
  readonly rotate?: readonly [number | string, number | string, number | string] | string;
  /** It applies last. Default [0,0,0]. */
  readonly translate?: readonly [number | string, number | string, number | string] | string;
  /** Makes this many. Its transform, shape, material and volume may then use index and random. */
  readonly copies?: number;
}

type ShapeKeys =
  | {
      /** a ball about the origin */
      readonly shape: 'sphere';
      /** From its centre to its surface. Default 1. */
      readonly radius?: number;
    }
  | {
      /** the endless floor y = 0, facing up */
      readonly shape: 'plane';
    }
  | {
      /** a block about the origin */
      readonly shape: 'box';
      /** Its full width, height and depth. Default [2,2,2]. */
      readonly size?: number | readonly [number, number, number];
      /** The radius of its edges. Default 0. */
      readonly rounding?: number;
    }
  | {
      /** a capped cylinder about the y axis */
      readonly shape: 'cylinder';
      /** From the axis to its side. Default 1. */
      readonly radius?: number;
      /** From cap to cap. Default 2. */
      readonly height?: number;
      /** The radius of its edges. Default 0. */
      readonly rounding?: number;
    }
  | {
      /** a ring about the y axis */
      readonly shape: 'torus';
      /** From the axis to the middle of the tube. Default 1. */
      readonly radius?: number;
      /** The radius of the tube. Default 0.25. */
      readonly tube?: number;
    }
  | {
      /** Barr's family from rounded cube through sphere to star */
      readonly shape: 'superquadric';
      /** The e1 and e2 of (|x|^(2/e2) + |z|^(2/e2))^(e2/e1) + |y|^(2/e1) = 1, each from 0.1 to 3. Near 0.1 is square, 1 round, 2 pointed and 3 pinched. Default [1,1]. */
      readonly exponents?: readonly [number, number];
    }
  | {
      /** the places where an expression is negative */
      readonly shape: 'implicit';
      /** An expression of p that is negative inside. */
      readonly field: number | string;
      /** The least and the greatest corner of a box, which cuts and caps the shape where they meet. */
      readonly bounds: readonly [readonly [number, number, number], readonly [number, number, number]];
    }
  | {
      /** a ball of 20 × 4ⁿ triangles */
      readonly shape: 'icosphere';
      /** From its centre to its surface. Default 1. */
      readonly radius?: number;
      /** The n of 20 × 4ⁿ triangles. Default 5. */
      readonly subdivisions?: number;
    }
  | {
      /** the triangles of an OBJ, PLY, STL, glTF or GLB file */
      readonly shape: 'mesh';
      /** Its path from the scene file. Windows's backslashes work everywhere. */
      readonly file: string;
      /** Each makes four triangles of one, before displace. New vertices follow the curve that the normals imply, so flat faces stay flat. Default 0. */
      readonly subdivisions?: number;
      /** True keeps the file's normals and, where it has none, creases edges of 60° or more. In version 2 it also keeps flat faces flat beside a chamfer or a fillet. A number creases by that angle alone, and replaces the file's normals. False is flat. Default true. */
      readonly smooth?: boolean | number;
      /** Centres it and scales it into the unit sphere, so that p runs from −1 to 1. Default false. */
      readonly fit?: boolean;
      /** The axis that is up in the file. The mesh is first turned so that this is y, in p too. Default "y". */
      readonly up?: 'y' | 'z' | 'x' | '-y' | '-z' | '-x';
      /** After scale and rotate, moves it up or down until its lowest vertex, before displace, is at y = 0. Translate follows. Default false. */
      readonly stand?: boolean;
      /** Materials by the names that the file gives its objects, groups, nodes or materials. The rest has the object's. */
      readonly parts?: Readonly<Record<string, string | MaterialDescription>>;
    }
  | {
      /** all that is in any of several objects */
      readonly shape: 'union';
      /** The objects, each with its own transform and, if it likes, material. */
      readonly of: readonly ObjectDescription[];
      /** The radius of a smooth join. Default 0. */
      readonly blend?: number;
    }
  | {
      /** what is in all of several objects */
      readonly shape: 'intersection';
      /** The objects, each with its own transform and, if it likes, material. */
      readonly of: readonly ObjectDescription[];
      /** The radius of a smooth join. Default 0. */
      readonly blend?: number;
    }
  | {
      /** the first of several objects, with the others cut out of it */
      readonly shape: 'difference';
      /** The objects, each with its own transform and, if it likes, material. */
      readonly of: readonly ObjectDescription[];
      /** The radius of a smooth join. Default 0. */
      readonly blend?: number;
    };

export type ObjectDescription = ShapeKeys & ObjectKeys;

export interface SceneDescription {
  /** For editors. Surflet ignores it. */
  readonly $schema?: string;
  /** The version of the scene format, which chooses the defaults. Write 2 in a new scene. Default 1. */
  readonly version?: number;
  /** Its size, sampling and integrator. */
  readonly image?: {
    /** In pixels. Default 960, or 16/9 of the height. */
    readonly width?: number;
    /** In pixels. Default 9/16 of the width. */
    readonly height?: number;
    /** Rays per pixel, best a power of two. A single one goes through its centre. Default 16. */
    readonly samples?: number;
    /** A pixel stops early once its standard error is under this times the root of its value, and samples is then the most. Try 0.01. */
    readonly tolerance?: number;
    /** Filters out the grain, and keeps the textures. Default false. */
    readonly denoise?: boolean;
    /** Path is global illumination. Direct has only direct lighting from the scene's lights, shadows and the glow of emission, and is faster. Default "path". */
    readonly integrator?: 'path' | 'direct';
    /** The most indirect bounces on a path, as Cycles counts them: 0 is direct lighting only. Glass takes one at each surface, and a volume or fog one at each collision. Default 16, or 8192 with either of those. */
    readonly bounces?: number;
    /** The most that one path of bounced light may add. It removes bright specks, and a little light with them. */
    readonly clamp?: number;
    /** Soft blurs and dims the light that gloss and glass throw on other things, and so has no fireflies. Default: soft, or sharp in version 1. */
    readonly caustics?: 'sharp' | 'soft';
    /** Changes the sample positions, and not the noises. Default 0. */
    readonly seed?: number | string;
    /** In stops, for the sRGB formats. Default 0. */
    readonly exposure?: number;
    /** Filmic rolls off the highlights, for the sRGB formats. Default "none". */
    readonly tonemap?: 'none' | 'filmic';
    /** Hides the bands of 8-bit colour with a grain of under one level. Default: true, or false in version 1. */
    readonly dither?: boolean;
    /** Tent and gaussian give smoother edges. Default "box". */
    readonly filter?: 'box' | 'tent' | 'gaussian';
    /** Hides the background from the camera, and writes alpha. The background still gives light, and is seen through glass. Default false. */
    readonly transparent?: boolean;
  };
  /** The time of each frame. */
  readonly animation?: {
    /** Frames a second. Default 24. */
    readonly fps?: number;
    /** The time of the first frame, or of a still image, in seconds. Default 0. */
    readonly start?: number;
  };
  /** Without it, the objects are framed. */
  readonly camera?: {
    /** How it projects. Default "perspective". */
    readonly type?: 'perspective' | 'orthographic';
    /** Where it is. Default: in front and a little above, far enough to see every object. */
    readonly position?: readonly [number | string, number | string, number | string] | string;
    /** What it looks at. Default: the origin or, with no position, the middle of the objects. */
    readonly target?: readonly [number | string, number | string, number | string] | string;
    /** The direction that is up in the picture. Default [0, 1, 0]. */
    readonly up?: readonly [number | string, number | string, number | string] | string;
    /** The vertical field of view, in degrees. Default 35. */
    readonly fov?: number | string;
    /** An orthographic view's height. Default: enough for every object. */
    readonly height?: number | string;
    /** The diameter of the lens. More blurs what is out of focus. Default 0. */
    readonly aperture?: number | string;
    /** The distance that is sharp. Default: the target's. */
    readonly focus?: number | string;
  };
  /** What rays that hit nothing see: a colour, or an image of the sky. It lights the scene under the path integrator. In an expression, p is the ray's direction. */
  readonly background?:
    | number
    | string
    | readonly [number | string, number | string, number | string]
    | {
        /** An EXR, HDR or other image in latitude and longitude. */
        readonly image: string;
        /** Multiplies its radiance. Default 1. */
        readonly intensity?: number;
        /** Degrees about y. At 0 its middle is towards −z. Default 0. */
        readonly rotate?: number;
      };
  /** A list of lights. */
  readonly lights?: readonly (
    | {
        /** a light that is endlessly far away */
        readonly type: 'sun';
        /** The direction towards it. Default [-1,2,2]. */
        readonly from?: readonly [number | string, number | string, number | string] | string;
        /** The irradiance on a facing surface. π makes white paper white. Default 3. */
        readonly intensity?: number | string;
        /** A constant colour, which multiplies the intensity. Default 1. */
        readonly color?: number | string | readonly [number | string, number | string, number | string];
        /** Its diameter in degrees. More gives softer shadows. Default 0. */
        readonly angle?: number;
      }
    | {
        /** a light at a place */
        readonly type: 'point';
        /** Its centre. */
        readonly position: readonly [number | string, number | string, number | string] | string;
        /** The irradiance at distance 1. Default 50. */
        readonly intensity?: number | string;
        /** A constant colour, which multiplies the intensity. Default 1. */
        readonly color?: number | string | readonly [number | string, number | string, number | string];
        /** More gives softer shadows. Default 0. */
        readonly radius?: number;
      }
    | {
        /** a rectangle that shines from one side */
        readonly type: 'area';
        /** Its centre. */
        readonly position: readonly [number | string, number | string, number | string] | string;
        /** What it faces. Default [0,0,0]. */
        readonly target?: readonly [number | string, number | string, number | string] | string;
        /** Its side, or its width and height. The width is level, and along x if it faces straight up or down. Default 1. */
        readonly size?: number | readonly [number, number];
        /** The irradiance at distance 1 in front, were it small. Its radiance is this over its area. Default 50. */
        readonly intensity?: number | string;
        /** A constant colour, which multiplies the intensity. Default 1. */
        readonly color?: number | string | readonly [number | string, number | string, number | string];
      }
  )[];
  /** Haze over the whole scene, which its lights and its sky light. */
  readonly fog?: {
    /** The extinction for each unit, at y = 0. Default 0.05. */
    readonly density?: number | string;
    /** A constant colour: the share of the stopped light that scatters. Default 0.9. */
    readonly color?: number | string | readonly [number | string, number | string, number | string];
    /** The rise over which it thins to 1/e. Default: it is even everywhere. */
    readonly height?: number | string;
    /** Henyey and Greenstein's g. More sends light onwards, as a cloud does at about 0.7, and 0 sends it evenly. Default 0. */
    readonly anisotropy?: number;
  };
  /** The preset or recipe behind noise(), fbm() and the rest. Default surface, or projected-even in version 1. */
  readonly noise?: NoiseDescription;
  /** More noises by name, called as grain(p) or grain.fbm(p, 6). */
  readonly noises?: Readonly<Record<string, NoiseDescription>>;
  /** Named expressions, in any order. */
  readonly let?: Readonly<Record<string, number | string | readonly (number | string)[]>>;
  /** Functions of your own, each written as name(a, b): expression. */
  readonly functions?: Readonly<Record<string, number | string | readonly (number | string)[]>>;
  /** Named materials. */
  readonly materials?: Readonly<Record<string, string | MaterialDescription>>;
  /** Files whose let, functions, noises and materials join the scene's. The scene's own win. */
  readonly include?: readonly string[];
  /** A list of shapes, each with its material and place. */
  readonly objects: readonly ObjectDescription[];
}
