#!/usr/bin/env bash
# Makes the files here with OpenImageIO's, OpenEXR's and libtiff's tools. `pattern` in ../../helpers/images.js gives
# their pixels. A file in decoded/ is a lossy one as OpenImageIO reads it.
set -euo pipefail
cd "$(dirname "$0")"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p decoded
tool() { oiiotool --nosoftwareattrib "$@"; }

node --input-type=module -e "
  import { writeImage } from '../../../dist/index.js';
  import { pattern } from '../../helpers/images.js';
  await writeImage(pattern(), '$scratch/pattern.exr');
  await writeImage(pattern(180, 32, true), '$scratch/ranks.exr');"
from=$scratch/pattern.exr

# Each has a half, a float and a whole-number channel, and starts at a negative place.
for method in rle zips zip piz pxr24 b44 b44a dwaa dwab; do
  tool "$from" --ch R,G,B,A=G,id=R --origin -5-7 --fullpixels -d float -d R=half -d B=half -d A=half -d id=uint \
    --compression $method -o $method.exr
done
tool "$scratch/ranks.exr" -d half --compression piz -o piz-wrapping.exr
tool "$from" -d half --tile 32 24 --compression dwaa -o dwaa-tiled.exr
tool "$from" --ch View.AO.R=B,View.AO.G=R,View.AO.B=G,View.Combined.R=R,View.Combined.G=G,View.Combined.B=B,View.Depth.Z=R \
  -d half --compression dwaa -o dwaa-layered.exr
tool "$from" -d half -o "$scratch/half.exr"
exrmaketiled -m -t 16 16 "$scratch/half.exr" mipmap.exr
exrmaketiled -r -u -t 16 16 "$scratch/half.exr" ripmap.exr
tool "$from" --ch Z=R --attrib oiio:subimagename depth "$from" --attrib oiio:subimagename rgba --siappend \
  -d half --tile 16 16 -o multi-part.exr
tool "$from" --ch R=B,G=R,B=G -d half -o "$scratch/other.exr"
exrmultiview -z zip right "$scratch/half.exr" left "$scratch/other.exr" multi-view.exr
exr2aces "$scratch/half.exr" aces.exr
tool "$from" --cut 4x4+0+0 --ch R,G,B,A=1.0,Z=R --deepen -o deep.exr

for name in b44 b44a dwaa dwab; do
  tool $name.exr --ch R,G,B,A --origin +0+0 --fullpixels -d half --compression zip -o decoded/$name.exr
done
tool dwaa-tiled.exr -d half --scanline --compression zip -o decoded/dwaa-tiled.exr
tool dwaa-layered.exr --ch R=View.Combined.R,G=View.Combined.G,B=View.Combined.B -d half --compression zip -o decoded/dwaa-layered.exr

tool "$from" -d uint32 --compression lzw --tile 16 16 -o uint32-tiled-lzw.tif
tool "$from" -d int16 --compression packbits --planarconfig separate -o int16-planar-packbits.tif
tool "$from" -d uint12 --compression zip -o uint12-zip.tif
tool "$from" -d float --compression zip -o float-zip.tif
tool "$from" -d double --compression zip -o double-zip.tif
tool "$from" -d int32 -o "$scratch/int32.tif"
tiffcp -8 -B -c lzw -r 64 "$scratch/int32.tif" int32-big-lzw.tif
