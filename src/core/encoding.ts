import { isUtf8 } from 'node:buffer';
import { type Encoding, Source } from './source.js';

/** Decodes by the byte-order mark; else as UTF-8; else as Latin-1, which keeps every byte. */
export function decode(path: string, bytes: Buffer): Source {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new Source(path, bytes.toString('utf16le', 2), 'utf16le');
  if (bytes[0] === 0xfe && bytes[1] === 0xff) {
    const units = Buffer.from(bytes.subarray(2, bytes.length - (bytes.length % 2)));
    return new Source(path, units.swap16().toString('utf16le'), 'utf16be');
  }
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) {
    return new Source(path, bytes.toString('utf8', 3), 'utf8-bom');
  }
  return isUtf8(bytes) ? new Source(path, bytes.toString()) : new Source(path, bytes.toString('latin1'), 'latin1');
}

export function encode(text: string, encoding: Encoding): Buffer {
  switch (encoding) {
    case 'utf8-bom':
      return Buffer.from(`\uFEFF${text}`);
    case 'utf16le':
      return Buffer.from(`\uFEFF${text}`, 'utf16le');
    case 'utf16be':
      return Buffer.from(`\uFEFF${text}`, 'utf16le').swap16();
    default:
      return Buffer.from(text, encoding);
  }
}

/** A stray NUL in a string literal is still text. A file with many is not. */
export function isBinary({ text }: Source): boolean {
  const start = text.slice(0, 8000);
  return start.includes('\0') && start.split('\0').length - 1 > Math.max(2, start.length / 200);
}
