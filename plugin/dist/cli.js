#!/usr/bin/env node
"use strict";
Object.defineProperty(exports, "__esModule", { value: true });
// Starts the command. Compiling is most of a hook's time, so V8's compiled code is kept between runs.
// Node's own compile cache needs version 22, and does not keep the functions that are compiled on first call.
const fs = require("node:fs");
const path = require("node:path");
const vm = require("node:vm");
/** scripts/bundle.js puts the bundle's hash here, so that no cache outlives its code. */
const BUILD = '4f1c5c4daad2';
const STALE_MILLISECONDS = 30 * 24 * 60 * 60 * 1000;
function cacheFolder() {
    const { GUARDRAILS_CACHE, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
    const home = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && path.join(HOME, '.cache'));
    if (!home || /^(0|off|false)$/i.test(GUARDRAILS_CACHE ?? ''))
        return undefined;
    return path.join(home, 'guardrails', `${BUILD}-${process.version}-${process.arch}`);
}
/** Each command runs other functions, so each has its own cache. */
const cachePrefix = /^(hook|check|audit)$/.test(process.argv[2] ?? '') ? process.argv[2] : undefined;
const folder = cachePrefix && cacheFolder();
const cache = folder ? cacheIn(folder) : undefined;
const scripts = new Map();
let isCacheWhole = true;
const NODE = parseInt(process.versions.node);
/** V8 tunes itself for programs that run for minutes. Here its best compiler and its helper threads cost more than they save. */
// In Node 24, a quicker compiler takes its place.
const LIGHT_COMPILER = NODE === 24 ? '--no-turbofan' : '--no-turbo-inlining';
const TUNING = {
    hook: `${LIGHT_COMPILER} --no-parallel-scavenge --no-baseline-batch-compilation`,
    check: LIGHT_COMPILER,
};
// A later V8 may not know these flags, and would say so on stderr.
const flags = cachePrefix && NODE <= 24 && TUNING[cachePrefix];
if (flags)
    require('node:v8').setFlagsFromString(flags);
/**
 * A file holds its bytes twice. V8 crashes on damaged code, and comparing two halves is quicker than loading a module
 * that can work out a checksum.
 */
function cacheIn(directory) {
    return {
        read(name) {
            const file = path.join(directory, name);
            try {
                // Compiled code runs, so it must be this user's own.
                if (process.getuid && fs.statSync(file).uid !== process.getuid())
                    return undefined;
                const both = fs.readFileSync(file);
                const bytes = both.subarray(0, both.length >> 1);
                return bytes.equals(both.subarray(bytes.length)) && bytes.some(Boolean) ? bytes : undefined;
            }
            catch {
                return undefined;
            }
        },
        write(name, bytes) {
            const file = path.join(directory, name);
            try {
                if (fs.mkdirSync(directory, { recursive: true, mode: 0o700 }))
                    removeStaleCaches(path.dirname(directory));
                // Hooks run in parallel, and none may see half a file.
                fs.writeFileSync(`${file}.${process.pid}`, Buffer.concat([bytes, bytes]));
                fs.renameSync(`${file}.${process.pid}`, file);
            }
            catch {
                // Without a cache it is only slower.
            }
        },
    };
}
function load(name) {
    const filename = path.join(__dirname, 'bundle', name);
    if (name.endsWith('.json'))
        return JSON.parse(fs.readFileSync(filename, 'utf8'));
    const cacheName = `${cachePrefix}-${path.basename(name)}.bin`;
    const cachedData = cache?.read(cacheName);
    const script = new vm.Script(`(function (exports, require, module, __filename, __dirname) {${fs.readFileSync(filename, 'utf8')}\n})`, { filename, cachedData });
    scripts.set(cacheName, script);
    if (!cachedData || script.cachedDataRejected)
        isCacheWhole = false;
    const chunk = { exports: {} };
    const requireChunk = (id) => (id.startsWith('./') ? load(id) : require(id));
    script.runInThisContext()(chunk.exports, requireChunk, chunk, filename, path.dirname(filename));
    return chunk.exports;
}
function removeStaleCaches(parent) {
    for (const other of fs.readdirSync(parent).map((name) => path.join(parent, name))) {
        if (Date.now() - fs.statSync(other).mtimeMs > STALE_MILLISECONDS)
            fs.rmSync(other, { recursive: true, force: true });
    }
}
// If the run were ever to end without an answer, that is not a pass.
process.exitCode = cachePrefix === 'hook' ? 1 : 2;
void load('index.js')
    .runCli(process.argv.slice(2), { cache, home: path.dirname(__dirname) })
    .then((exitCode) => {
    process.exitCode = exitCode;
    // A run that needs a new chunk has also compiled new functions in the others.
    if (!isCacheWhole)
        for (const [name, script] of scripts)
            cache?.write(name, script.createCachedData());
    // All is written, and Claude is waiting. An orderly end would first free the heap.
    if (cachePrefix === 'hook')
        process.exit();
});
