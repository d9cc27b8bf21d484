#!/usr/bin/env node
"use strict";
Object.defineProperty(exports, "__esModule", { value: true });
// Starts the command. Compiling is most of a hook's time, so V8's compiled code is kept between runs.
// Node's own compile cache needs version 22, and does not keep the functions that are compiled on first call.
const fs = require("node:fs");
const path = require("node:path");
const vm = require("node:vm");
/** scripts/bundle.js puts the bundle's hash here, so that no cache outlives its code. */
const BUILD = '08a67125d72d';
const STALE_MILLISECONDS = 30 * 24 * 60 * 60 * 1000;
function cacheFolder() {
    const { GUARDRAILS_CACHE, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
    const home = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && path.join(HOME, '.cache'));
    if (!home || /^(0|off|false)$/i.test(GUARDRAILS_CACHE ?? ''))
        return undefined;
    return path.join(home, 'guardrails', `${BUILD}-${process.version}-${process.arch}`);
}
/** Each command runs other functions, so each has its own cache. */
const cachePrefix = /^(hook|check)$/.test(process.argv[2] ?? '') ? process.argv[2] : undefined;
const folder = cachePrefix && cacheFolder();
const uncached = new Map();
// A hook is over before optimised code pays for itself, and Node waits for the optimiser when it exits.
if (cachePrefix === 'hook')
    require('node:v8').setFlagsFromString('--no-opt');
function readCache(file) {
    try {
        // Compiled code runs, so it must be this user's own.
        return !process.getuid || fs.statSync(file).uid === process.getuid() ? fs.readFileSync(file) : undefined;
    }
    catch {
        return undefined;
    }
}
function load(name) {
    const filename = path.join(__dirname, 'bundle', name);
    const cacheFile = folder && path.join(folder, `${cachePrefix}-${path.basename(name)}.bin`);
    const cachedData = cacheFile ? readCache(cacheFile) : undefined;
    const script = new vm.Script(`(function (exports, require, module, __filename, __dirname) {${fs.readFileSync(filename, 'utf8')}\n})`, { filename, cachedData });
    if (cacheFile && (!cachedData || script.cachedDataRejected))
        uncached.set(cacheFile, script);
    const chunk = { exports: {} };
    const requireChunk = (id) => (id.startsWith('./') ? load(id) : require(id));
    script.runInThisContext()(chunk.exports, requireChunk, chunk, filename, path.dirname(filename));
    return chunk.exports;
}
function saveCaches() {
    if (!folder || uncached.size === 0)
        return;
    try {
        fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
        for (const [file, script] of uncached) {
            // Hooks run in parallel, and none may see half a file.
            fs.writeFileSync(`${file}.${process.pid}`, script.createCachedData());
            fs.renameSync(`${file}.${process.pid}`, file);
        }
        removeStaleCaches(path.dirname(folder));
    }
    catch {
        // Without a cache it is only slower.
    }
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
    .runCli(process.argv.slice(2), { cacheFolder: folder, home: path.dirname(__dirname) })
    .then((exitCode) => {
    process.exitCode = exitCode;
    saveCaches();
});
