// Loads the bundle, for the command, the Action, the API and the ESLint plugin.
// Compiling is most of a hook's time, so V8's compiled code is kept between runs.
// Node's own compile cache needs version 22, and does not keep the functions that are compiled on first call.
import fs = require('node:fs');
import path = require('node:path');
import vm = require('node:vm');
import type { Cache, Host, PackEntries } from './core/host.js';

/** scripts/bundle.js puts the bundle's hash here, so that no cache outlives its code. */
const BUILD = '__BUILD__';
const STALE_MILLISECONDS = 30 * 24 * 60 * 60 * 1000;

function cacheFolder(): string | undefined {
  const { GUARDRAILS_CACHE, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const home = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && path.join(HOME, '.cache'));
  if (!home || /^(0|off|false)$/i.test(GUARDRAILS_CACHE ?? '')) return undefined;
  return path.join(home, 'guardrails', `${BUILD}-${process.version}-${process.arch}`);
}

/** Each command runs other functions, so each has its own cache. */
let cachePrefix: string | undefined;
let cache: Cache | undefined;
const scripts = new Map<string, vm.Script>();
let isCacheWhole = true;

const NODE = parseInt(process.versions.node);

/** V8 tunes itself for programs that run for minutes. Here its best compiler and its helper threads cost more than they save. */
// In Node 24, a quicker compiler takes its place.
const LIGHT_COMPILER = NODE === 24 ? '--no-turbofan' : '--no-turbo-inlining';
const TUNING: Record<string, string> = {
  hook: `${LIGHT_COMPILER} --no-parallel-scavenge --no-baseline-batch-compilation`,
  check: LIGHT_COMPILER,
};

/**
 * A file holds its bytes twice. V8 crashes on damaged code, and comparing two halves is quicker than loading a module
 * that can work out a checksum.
 */
function cacheIn(directory: string): Cache {
  return {
    read(name) {
      const file = path.join(directory, name);
      try {
        // Compiled code runs, so it must be this user's own.
        if (process.getuid && fs.statSync(file).uid !== process.getuid()) return undefined;
        const both = fs.readFileSync(file);
        const bytes = both.subarray(0, both.length >> 1);
        return bytes.equals(both.subarray(bytes.length)) && bytes.some(Boolean) ? bytes : undefined;
      } catch {
        return undefined;
      }
    },
    write(name, bytes) {
      const file = path.join(directory, name);
      try {
        if (fs.mkdirSync(directory, { recursive: true, mode: 0o700 })) removeStaleCaches(path.dirname(directory));
        // Hooks run in parallel, and none may see half a file.
        fs.writeFileSync(`${file}.${process.pid}`, Buffer.concat([bytes, bytes]));
        fs.renameSync(`${file}.${process.pid}`, file);
      } catch {
        // Without a cache it is only slower.
      }
    },
  };
}

let pack: { file: number; start: number; entries: PackEntries } | false | undefined;

function bytesAt(file: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, fs.readSync(file, bytes, 0, length, position));
}

/** A project's copy has the files of `bundle/` in one. src/cli/init/pack.ts writes it. */
function openPack(): typeof pack {
  const name = path.join(__dirname, 'bundle.pack');
  if (!fs.existsSync(name)) return false;
  const file = fs.openSync(name, 'r');
  const length = bytesAt(file, 0, 4).readUInt32BE();
  return { file, start: 4 + length, entries: JSON.parse(bytesAt(file, 4, length).toString()) as PackEntries };
}

function textOf(name: string): string {
  pack ??= openPack();
  if (!pack) return fs.readFileSync(path.join(__dirname, 'bundle', name), 'utf8');
  const [offset = 0, length = 0, isDeflated] = pack.entries[name] ?? [];
  const bytes = bytesAt(pack.file, pack.start + offset, length);
  if (bytes.length === 0 || bytes.length < length)
    throw new Error(`${__dirname}/bundle.pack is damaged. Restore it from git, or run \`guardrails init\` again.`);
  return (isDeflated ? (require('node:zlib') as typeof import('node:zlib')).inflateRawSync(bytes) : bytes).toString();
}

/** `name` is a file of the bundle. */
function load(name: string): unknown {
  const filename = path.join(__dirname, 'bundle', name);
  if (name.endsWith('.json')) return JSON.parse(textOf(name));
  const cacheName = `${cachePrefix}-${name}.bin`;
  const cachedData = cache?.read(cacheName);
  const script = new vm.Script(`(function (exports, require, module, __filename, __dirname) {${textOf(name)}\n})`, {
    filename,
    cachedData,
  });
  scripts.set(cacheName, script);
  if (!cachedData || script.cachedDataRejected) isCacheWhole = false;
  const chunk = { exports: {} };
  const requireChunk = (id: string): unknown => (id.startsWith('./') ? load(id.slice(2)) : require(id));
  (script.runInThisContext() as (...parameters: unknown[]) => void)(
    chunk.exports,
    requireChunk,
    chunk,
    filename,
    path.dirname(filename),
  );
  return chunk.exports;
}

function removeStaleCaches(parent: string): void {
  for (const other of fs.readdirSync(parent).map((name) => path.join(parent, name))) {
    if (Date.now() - fs.statSync(other).mtimeMs > STALE_MILLISECONDS)
      fs.rmSync(other, { recursive: true, force: true });
  }
}

function runCommand(): void {
  const argv = process.argv.slice(2);
  cachePrefix = /^(hook|check|audit|doctor|explain|init)$/.test(argv[0] ?? '') ? argv[0] : undefined;
  const folder = cachePrefix && cacheFolder();
  cache = folder ? cacheIn(folder) : undefined;
  // A later V8 may not know these flags, and would say so on stderr.
  const flags = cachePrefix && NODE <= 24 && TUNING[cachePrefix];
  if (flags) (require('node:v8') as typeof import('node:v8')).setFlagsFromString(flags);
  // If the run were ever to end without an answer, that is not a pass.
  process.exitCode = cachePrefix === 'hook' ? 1 : 2;
  void (load('index.js') as { runCli(argv: string[], host: Host): Promise<number> })
    .runCli(argv, { cache, home: path.dirname(__dirname) })
    .then((exitCode) => {
      process.exitCode = exitCode;
      // A run that needs a new chunk has also compiled new functions in the others.
      if (!isCacheWhole) for (const [name, script] of scripts) cache?.write(name, script.createCachedData());
      // All is written, and Claude is waiting. An orderly end would first free the heap.
      if (cachePrefix === 'hook') process.exit();
    });
}

export = { load, runCommand };
