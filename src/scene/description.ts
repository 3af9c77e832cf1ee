/** The types of a scene as data. `npm run schema` writes this file from the schema, so do not edit it. */
import type { PresetName } from '../noise/presets.js';
import type { Recipe } from '../noise/recipe.js';

type NoiseDescription = PresetName | (Omit<Recipe, 'table'> & { readonly table?: string });

export interface MaterialDescription {
  /** The base colour of the paint, the metal or the glass. Default 0.8, or 1 with transmission, or 0 with emission. */
  readonly color?: number | string | readonly [number | string, number | string, number | string];
  /** The height of bumps, in object units. They tilt the shading normal, and do not move the surface. */
  readonly bump?: number | string;
  /** The radiance that the surface gives off, which is the value of a pixel that sees it. Under the path integrator it lights the scene. */
  readonly emission?: number | string | readonly [number | string, number | string, number | string];
  /** The roughness of the GGX gloss and of glass: from 0, polished, to 1. Default 0.4, or 0 with transmission. */
  readonly roughness?: number | string;
  /** The strength of the gloss, from 0 to 1. Default 0, or 1 if roughness or ior is set. */
  readonly specular?: number | string;
  /** The share of the surface that is metal, from 0 to 1. Metal has a tinted gloss and no diffuse reflection. Default 0. */
  readonly metallic?: number | string;
  /** The share of rays that the surface stops, from 0 to 1. Shadow rays count too. Default 1. */
  readonly opacity?: number | string;
  /** The share of the surface that is glass, from 0 to 1. Default 0, or 1 with absorption. */
  readonly transmission?: number | string;
  /** The index of refraction, which sets how much gloss reflects and glass bends. Default 1.5. */
  readonly ior?: number;
  /** Makes coloured glass, written as { color, distance }. White light has that colour after that distance inside. The distance defaults to 1. */
  readonly absorption?: {
    /** The colour that white light has after the distance. It must be constant. */
    readonly color: number | string | readonly [number | string, number | string, number | string];
    /** The distance inside the glass, in scene units. Default 1. */
    readonly distance?: number | string;
  };
  /** The mean free path under the surface, in object units: one length, or one each for red, green and blue. Default 0. */
  readonly subsurface?: number | string | readonly [number | string, number | string, number | string];
  /** A smooth varnish over all the rest: a weight from 0 to 1, or { weight, color, roughness }. Default 0. */
  readonly coat?:
    | number
    | string
    | {
        /** How much of the surface has this layer, from 0 to 1. Default 1. */
        readonly weight?: number | string;
        /** The tint that the coat gives to what is under it. Default 1. */
        readonly color?: number | string | readonly [number | string, number | string, number | string];
        /** The coat's own roughness. Default 0.05. */
        readonly roughness?: number | string;
      };
  /** The soft rim of velvet, cloth or dust: a weight from 0 to 1, or { weight, color, roughness }. Default 0. */
  readonly sheen?:
    | number
    | string
    | {
        /** How much of the surface has this layer, from 0 to 1. Default 1. */
        readonly weight?: number | string;
        /** The colour of the fibres. Default 1. */
        readonly color?: number | string | readonly [number | string, number | string, number | string];
        /** How far the sheen spreads in from the outline. Default 0.5. */
        readonly roughness?: number | string;
      };
  /** How far highlights are drawn out along the grain, from 0 to 1, as on brushed metal. Default 0. */
  readonly anisotropy?: number | string;
  /** The highlight from under the surface of finished wood, which moves with its fibres: a weight from 0 to 1, or { weight, direction, roughness }. Default 0. */
  readonly fibres?:
    | number
    | string
    | {
        /** The share of the paint that is fibres, from 0 to 1. Default 1. */
        readonly weight?: number | string;
        /** The direction of the fibres. Default: along the grain. */
        readonly direction?: number | string | readonly [number | string, number | string, number | string];
        /** The highlight's width. Default 0.2. */
        readonly roughness?: number | string;
      };
  /** The built-in material to start from. The key color then sets its main colour, and any other key replaces the built-in value. */
  readonly preset?: string;
  /** Multiplies the size of the preset's pattern. Default 1. */
  readonly scale?: number | string;
  /** A number that picks another piece of the preset's pattern. Default 0. */
  readonly seed?: number | string;
  /** Replaces any of the preset's colours, by name. */
  readonly colors?: Readonly<
    Record<string, number | string | readonly [number | string, number | string, number | string]>
  >;
  /** Replaces any of the preset's figures, such as the width of its rings, by name. */
  readonly figures?: Readonly<Record<string, number | string>>;
  /** How a wood is sawn from its log. Default flat. */
  readonly cut?: 'flat' | 'rift' | 'quarter';
  /** Where the pattern's y axis runs in the object: x, y, z, a direction, or auto for the length of each piece. Default y, or auto for a wood. */
  readonly grain?: readonly [number | string, number | string, number | string] | string;
  /** Turns the pattern by these degrees about the object's x, then y, then z. */
  readonly rotate?: readonly [number | string, number | string, number | string] | string;
  /** Moves the pattern, in object units, after rotate. */
  readonly offset?: readonly [number | string, number | string, number | string] | string;
  /** The real length of one unit of p, in millimetres. The pattern is then sized as a built-in material is. */
  readonly unit?: number;
  /** Two materials to blend by mask, or their names. Any other key replaces the blended value. */
  readonly mix?: readonly (string | MaterialDescription)[];
  /** How much of the mix is the second material, from 0 to 1. */
  readonly mask?: number | string;
}

interface ObjectKeys {
  /** The object's material: a name from materials, the name of a built-in material, or a material written in place. A mesh has own, its file's materials, by default. */
  readonly material?: string | MaterialDescription;
  /** Fills the object with a cloud, smoke or fire. Such an object has a surface only if it also has a material. */
  readonly volume?: {
    /** The extinction coefficient: how much light is stopped in each object unit. A negative density counts as 0. Default 1. */
    readonly density?: number | string;
    /** The share of the stopped light that is scattered and not absorbed. Default 1, or 0 with emission. */
    readonly color?: number | string | readonly [number | string, number | string, number | string];
    /** The radiance that the volume would have if it were thick and scattered nothing. */
    readonly emission?: number | string | readonly [number | string, number | string, number | string];
    /** Henyey and Greenstein's g. At 0 light scatters evenly, and higher values scatter it forwards. A cloud has about 0.7. Default 0. */
    readonly anisotropy?: number;
  };
  /** Moves the real surface outward, in object units. */
  readonly displace?: number | string;
  /** Scales the object by one factor, or by one for each axis. It applies before rotate and translate. Default 1. */
  readonly scale?: number | readonly [number | string, number | string, number | string] | string;
  /** Turns the object by these degrees about x, then y, then z. Default [0,0,0]. */
  readonly rotate?: readonly [number | string, number | string, number | string] | string;
  /** Moves the object, after scale and rotate. Default [0,0,0]. */
  readonly translate?: readonly [number | string, number | string, number | string] | string;
  /** If true, the camera sees only the shadows and reflections that fall on the object. In a transparent image they are its alpha. */
  readonly catcher?: boolean;
  /** If true, the camera does not see the object. It still casts shadows, gives light and shows in mirrors. */
  readonly hidden?: boolean;
  /** Makes this many copies of the object. Its transform, displace, field, material and volume may then use index and random. */
  readonly copies?: number;
}

type ShapeKeys =
  | {
      /** a ball about the origin */
      readonly shape: 'sphere';
      /** The ball's radius. Default 1. */
      readonly radius?: number;
    }
  | {
      /** the endless floor y = 0, facing up */
      readonly shape: 'plane';
    }
  | {
      /** a block about the origin */
      readonly shape: 'box';
      /** The full width, height and depth, or one number for a cube. Default [2,2,2]. */
      readonly size?: number | readonly [number, number, number];
      /** The radius to which the edges are rounded. Default 0. */
      readonly rounding?: number;
    }
  | {
      /** a capped cylinder about the y axis */
      readonly shape: 'cylinder';
      /** The cylinder's radius. Default 1. */
      readonly radius?: number;
      /** The cylinder's full height. Default 2. */
      readonly height?: number;
      /** The radius to which the edges are rounded. Default 0. */
      readonly rounding?: number;
    }
  | {
      /** a ring about the y axis */
      readonly shape: 'torus';
      /** The distance from the axis to the middle of the tube. Default 1. */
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
      /** The lowest and the highest corner of a box around the shape. Where the shape reaches the box, it is cut off flat. */
      readonly bounds: readonly [readonly [number, number, number], readonly [number, number, number]];
    }
  | {
      /** a ball of 20 × 4ⁿ triangles */
      readonly shape: 'icosphere';
      /** The ball's radius. Default 1. */
      readonly radius?: number;
      /** How many times each of the 20 first triangles is split into four. Default 5. */
      readonly subdivisions?: number;
    }
  | {
      /** the triangles of an OBJ, PLY, STL, glTF or GLB file */
      readonly shape: 'mesh';
      /** The mesh file's path, relative to the scene file. Backslashes work on every system. */
      readonly file: string;
      /** How many times each triangle is split into four, before displace. New vertices follow the curve that the normals imply, so flat faces stay flat. Default 0. */
      readonly subdivisions?: number;
      /** True keeps the file's normals and, where it has none, creases edges of 60° or more. It also keeps flat faces flat beside a chamfer or a fillet. A number creases by that angle alone, and replaces the file's normals. False is flat. Default true. */
      readonly smooth?: boolean | number;
      /** If true, the mesh is centred and scaled into the unit sphere, so that p runs from −1 to 1. Default false. */
      readonly fit?: boolean;
      /** The axis that is up in the file. The mesh is first turned so that this axis becomes y, and p follows the turned mesh. Default "y". */
      readonly up?: 'y' | 'z' | 'x' | '-y' | '-z' | '-x';
      /** If true, the scaled and rotated mesh is moved so that its lowest vertex is at y = 0, before translate. Displacement is not counted. Default false. */
      readonly stand?: boolean;
      /** Gives materials to parts of the mesh, by the names of the file's objects, groups, nodes or materials. Other parts have the object's material. */
      readonly parts?: Readonly<Record<string, string | MaterialDescription>>;
    }
  | {
      /** several objects joined into one */
      readonly shape: 'union';
      /** The objects to combine. Each has its own transform, and may have its own material. */
      readonly of: readonly ObjectDescription[];
      /** Joins the parts by a smooth minimum, which swells them where they are within this distance of each other. Default 0. */
      readonly blend?: number;
    }
  | {
      /** the space that several objects share */
      readonly shape: 'intersection';
      /** The objects to combine. Each has its own transform, and may have its own material. */
      readonly of: readonly ObjectDescription[];
      /** Joins the parts by a smooth minimum, which swells them where they are within this distance of each other. Default 0. */
      readonly blend?: number;
    }
  | {
      /** the first of several objects, with the others cut out of it */
      readonly shape: 'difference';
      /** The objects to combine. Each has its own transform, and may have its own material. */
      readonly of: readonly ObjectDescription[];
      /** Joins the parts by a smooth minimum, which swells them where they are within this distance of each other. Default 0. */
      readonly blend?: number;
    };

export type ObjectDescription = ShapeKeys & ObjectKeys;

export interface SceneDescription {
  /** The place of this schema, for editors. Surflet ignores it. */
  readonly $schema?: string;
  /** The version of the scene format. It may be left out, and a later one than this release reads is refused. */
  readonly version?: 1 | 2;
  /** The length of one unit of the scene. Built-in materials then have their real size, and glTF files are converted on the way in and out. */
  readonly units?: 'm' | 'cm' | 'mm' | 'in';
  /** The image's size, sampling and integrator. */
  readonly image?: {
    /** The image's width in pixels. Default 960, or 16/9 of the height. */
    readonly width?: number;
    /** The image's height in pixels. Default 9/16 of the width. */
    readonly height?: number;
    /** The number of rays for each pixel. A power of two works best. With 1, the ray goes through the pixel's centre. Default 16. */
    readonly samples?: number;
    /** Turns on adaptive sampling. A pixel stops once its standard error is under this number times the square root of its value, or once it has taken all its samples. Try 0.01. */
    readonly tolerance?: number;
    /** If true, the denoiser filters the grain out of the image and keeps the textures. Default false. */
    readonly denoise?: boolean;
    /** How finely a costly implicit surface is sampled, in pixels. At 0 every ray marches the true field, which is several times as slow, and no volume has voxels. Default 1. */
    readonly detail?: number;
    /** The path integrator gives global illumination. The direct integrator is faster, and gives only the direct light of the scene's lights, their shadows, and the glow of emission. Default "path". */
    readonly integrator?: 'path' | 'direct';
    /** The greatest number of indirect bounces on a path, as Cycles counts them, so 0 gives direct lighting only. Each surface of glass takes one, and so does each collision in a volume or fog. Default 16, or 8192 in a scene with a volume or fog. */
    readonly bounces?: number;
    /** The greatest radiance that one path of bounced light may add to a sample. Clamping removes bright specks, and loses a little light. */
    readonly clamp?: number;
    /** Caustics are the light that gloss and glass throw on other things. Soft caustics are blurred and dimmed, so that they leave no bright specks. Default "soft". */
    readonly caustics?: 'sharp' | 'soft';
    /** The seed of the sample positions. It changes the grain, and does not change the noises. Default 0. */
    readonly seed?: number | string;
    /** Brightens the image by this many stops. It does not affect .exr and .pfm files. Default 0. */
    readonly exposure?: number;
    /** The curve that rolls off highlights instead of clipping them. Neutral is Khronos's PBR Neutral, and soft is the same with no change to dark colours. Default none, or soft in the studio's light if nothing glows. It does not affect .exr and .pfm files. */
    readonly tonemap?: 'none' | 'soft' | 'neutral' | 'filmic';
    /** Hides the bands of 8-bit colour with a grain of under one level. Default true. */
    readonly dither?: boolean;
    /** The pixel filter. The tent and gaussian filters give smoother edges than the box filter. Default "box". */
    readonly filter?: 'box' | 'tent' | 'gaussian';
    /** Hides the background from the camera, and writes alpha. The background still gives light, and is seen through glass. Default false. */
    readonly transparent?: boolean;
  };
  /** The frame rate and the starting time of an animation. */
  readonly animation?: {
    /** The number of frames in a second. Default 24. */
    readonly fps?: number;
    /** The time of the first frame, or of a still image, in seconds. Default 0. */
    readonly start?: number;
  };
  /** The view. Without a camera, the picture frames all the objects. */
  readonly camera?: {
    /** The camera's projection. Default "perspective". */
    readonly type?: 'perspective' | 'orthographic';
    /** The camera's position. Default: in front and a little above, far enough away to see every object. */
    readonly position?: readonly [number | string, number | string, number | string] | string;
    /** The point that the camera looks at. Default: the origin, or the middle of the objects if there is no position. */
    readonly target?: readonly [number | string, number | string, number | string] | string;
    /** The direction that is up in the picture. Default [0, 1, 0]. */
    readonly up?: readonly [number | string, number | string, number | string] | string;
    /** The vertical field of view, in degrees. Default 35. */
    readonly fov?: number | string;
    /** The height of an orthographic camera's view, in scene units. Default: enough to show every object. */
    readonly height?: number | string;
    /** The diameter of the lens. A wider lens blurs more of what is out of focus. Default 0. */
    readonly aperture?: number | string;
    /** The distance at which things are in focus. Default: the distance to the target. */
    readonly focus?: number | string;
  };
  /** The colour, sky image or daylight behind the objects. It lights the scene under the path integrator. In an expression, p is the ray's direction. */
  readonly background?:
    | number
    | string
    | readonly [number | string, number | string, number | string]
    | {
        /** The path of an equirectangular image, such as an EXR or HDR file. */
        readonly image: string;
        /** Multiplies the image's radiance. Default 1. */
        readonly intensity?: number;
        /** Turns the sky about y, in degrees. At 0 the middle of the image is towards −z. Default 0. */
        readonly rotate?: number;
      }
    | {
        /** A sky that is computed for the scene's first sun, which it also tints. */
        readonly sky: 'daylight';
        /** How much dust and water the air holds, from 0 to 1. Default 0.3. */
        readonly haze?: number;
        /** Multiplies the sky's radiance. Default 1. */
        readonly intensity?: number;
      };
  /** A list of lights. */
  readonly lights?: readonly (
    | {
        /** a light that is infinitely far away */
        readonly type: 'sun';
        /** The direction from the scene towards the sun. Default [-1,2,2]. */
        readonly from?: readonly [number | string, number | string, number | string] | string;
        /** The irradiance on a surface that faces the sun. At π, a white surface is exactly white. Default 3. */
        readonly intensity?: number | string;
        /** The light's colour. It must be constant, and multiplies the intensity. Default 1. */
        readonly color?: number | string | readonly [number | string, number | string, number | string];
        /** The sun's diameter in degrees. A larger sun casts softer shadows. Default 0. */
        readonly angle?: number;
      }
    | {
        /** a point or a ball that shines in all directions */
        readonly type: 'point';
        /** The position of the light's centre. */
        readonly position: readonly [number | string, number | string, number | string] | string;
        /** The irradiance at a distance of 1. Default 50. */
        readonly intensity?: number | string;
        /** The light's colour. It must be constant, and multiplies the intensity. Default 1. */
        readonly color?: number | string | readonly [number | string, number | string, number | string];
        /** The light's radius. A larger light casts softer shadows. Default 0. */
        readonly radius?: number;
      }
    | {
        /** a rectangle that shines from one side */
        readonly type: 'area';
        /** The position of the light's centre. */
        readonly position: readonly [number | string, number | string, number | string] | string;
        /** The point that the light faces. Default [0,0,0]. */
        readonly target?: readonly [number | string, number | string, number | string] | string;
        /** The side of a square light, or the width and height of an oblong one. The width is horizontal, and lies along x if the light faces straight up or down. Default 1. */
        readonly size?: number | readonly [number, number];
        /** The light's radiance times its area. For a small light, that is the irradiance at a distance of 1 in front of it. Default 50. */
        readonly intensity?: number | string;
        /** The light's colour. It must be constant, and multiplies the intensity. Default 1. */
        readonly color?: number | string | readonly [number | string, number | string, number | string];
      }
  )[];
  /** Haze over the whole scene. It is lit by the lights and the sky. */
  readonly fog?: {
    /** The extinction coefficient at y = 0: how much light is stopped in each scene unit. Default 0.05. */
    readonly density?: number | string;
    /** The share of the stopped light that is scattered and not absorbed. It must be constant. Default 0.9. */
    readonly color?: number | string | readonly [number | string, number | string, number | string];
    /** The fog thins to 1/e of its density over this height. Default: it has the same density everywhere. */
    readonly height?: number | string;
    /** Henyey and Greenstein's g. At 0 light scatters evenly, and higher values scatter it forwards. A cloud has about 0.7. Default 0. */
    readonly anisotropy?: number;
  };
  /** The preset or recipe behind noise(), fbm() and the rest. Default surface. */
  readonly noise?: NoiseDescription;
  /** More noises by name, called as grain(p) or grain.fbm(p, 6). */
  readonly noises?: Readonly<Record<string, NoiseDescription>>;
  /** Images by name, each a file or { file, linear, wrap }. They are called as logo(uv) and logo.alpha(uv). */
  readonly images?: Readonly<
    Record<
      string,
      | string
      | {
          /** The image's path, relative to the scene file. */
          readonly file: string;
          /** If true, its levels are data, such as heights, and are not decoded from sRGB. */
          readonly linear?: boolean;
          /** What lies outside the unit square. True repeats it. By default its edge colours go on, with no alpha. */
          readonly wrap?: boolean | 'repeat' | 'clamp' | 'mirror';
        }
    >
  >;
  /** Named expressions, which any other expression may use. Their order does not matter. */
  readonly let?: Readonly<Record<string, number | string | readonly (number | string)[]>>;
  /** Functions of your own, each written as name(a, b): expression. */
  readonly functions?: Readonly<Record<string, number | string | readonly (number | string)[]>>;
  /** Named materials, which objects refer to by name. */
  readonly materials?: Readonly<Record<string, string | MaterialDescription>>;
  /** Files whose let, functions, noises and materials join the scene's. Where a name is in both, the scene's is used. */
  readonly include?: readonly string[];
  /** A list of shapes, each with its material and place. */
  readonly objects: readonly ObjectDescription[];
}
