declare module 'caniuse-lite/dist/unpacker/feature.js' {
  export default function unpack(packed: unknown): { stats: unknown };
}
