import { describeLacks, type Lack, type Support } from '../../compat/table.js';

const NAMES: Record<string, string> = { webp: 'WebP', avif: 'AVIF', jxl: 'JPEG XL' };

/** By the address's extension, or the media type of a `data:` address. */
export function missingImageFormat(
  url: string,
  support: Support,
): { lacks: readonly Lack[]; message: string } | undefined {
  const address = url.trim().toLowerCase();
  const format = (/^data:image\/(\w+)/.exec(address) ?? /\.(\w+)$/.exec(address.split(/[?#]/, 1)[0] ?? ''))?.[1] ?? '';
  const lacks = Object.hasOwn(NAMES, format) ? support.missing('details', format) : undefined;
  return (
    lacks && { lacks, message: `${NAMES[format]} is missing from ${describeLacks(lacks)}, so this image is not shown.` }
  );
}
