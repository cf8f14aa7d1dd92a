/** For the tests of upgrades: real Wasm files, altered copies of them, and the programs to run. */
import { execFile } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compactStripLength } from '@polkadot/util';
import type { Run } from 'tollfree-tools/stage/command';
import { binary } from 'tollfree-tools/stage/node';
import { scratchFolder } from 'tollfree-tools/stage/setup';

const TIMEOUT_MS = 600_000;

const release = dirname(binary('tollfree-node'));

/** The runtime inside the node, compressed. */
export const CURRENT = join(
  release,
  'wbuild/tollfree-runtime/tollfree_runtime.compact.compressed.wasm',
);

const BUILT = join(release, '../test-version.wasm');

const built = statSync(BUILT, { throwIfNoEntry: false });
if (!built || built.mtimeMs < statSync(CURRENT).mtimeMs) {
  throw new Error(
    `${BUILT} is ${built ? "older than the node's runtime" : 'missing'}. Build it with:\n` +
      `  scripts/wasm try-runtime,test-version ${BUILT}`,
  );
}

/** `wasm` without the custom section that names its functions. */
function withoutNames(wasm: Buffer): Buffer {
  const [headerLength, title] = [8, Buffer.from('\x04name')];
  const kept = [wasm.subarray(0, headerLength)];
  for (let start = headerLength; start < wasm.length;) {
    // A section is its id, which is 0 for a custom one, its size in LEB128, and its body.
    let [body, size] = [start + 1, 0];
    do size += (wasm[body] & 127) << (7 * (body - start - 1));
    while (wasm[body++] > 127);
    const isNames = wasm[start] === 0 && title.equals(wasm.subarray(body, body + title.length));
    if (!isNames) kept.push(wasm.subarray(start, body + size));
    start = body + size;
  }
  return Buffer.concat(kept);
}

/**
 * The same source as `CURRENT`, with `try-runtime` and the version `NEXT_VERSION`. It is
 * uncompressed, so that tests can edit it, and then fits a block only without its functions' names.
 */
export const NEXT = join(scratchFolder(), 'test-version.wasm');
export const NEXT_VERSION = 999_999;
writeFileSync(NEXT, withoutNames(readFileSync(BUILT)));

/** Runs a program in the folder `cwd`, to its end. */
export function run(program: string, args: string[], cwd: string): Promise<Run> {
  const env = { ...process.env, TOLLFREE_SURI: undefined, TOLLFREE_URL: undefined };
  const options = { cwd, env, timeout: TIMEOUT_MS, maxBuffer: 16 << 20 };
  return new Promise((resolve, reject) => {
    execFile(program, args, options, (error, stdout, stderr) => {
      const code = error ? error.code : 0;
      if (typeof code === 'number') resolve({ code, stdout, stderr });
      else reject(error);
    });
  });
}

/** Runs `scripts/upgrade` against the node at `url`, in the folder `cwd`. */
export function upgrader(url: string, cwd: string): (...args: string[]) => Promise<Run> {
  const script = fileURLToPath(new URL('../../scripts/upgrade', import.meta.url));
  return (...args) => run(script, ['--url', url, ...args], cwd);
}

/** `NEXT`, after `edit` has changed in place the custom section with this name. */
export function withSection(name: string, edit: (section: Buffer) => void): Buffer {
  const wasm = readFileSync(NEXT);
  const title = Buffer.from([name.length, ...Buffer.from(name)]);
  const at = wasm.lastIndexOf(title);
  if (at < 0) throw new Error(`${NEXT} has no section ${name}`);
  edit(wasm.subarray(at + title.length));
  return wasm;
}

/** `NEXT`, labelled with another name of the same length or another version. */
export function relabelled(label: { specName?: string; specVersion?: number }): Buffer {
  return withSection('runtime_version', (section) => {
    // The section starts with the spec's name, the implementation's, and two 32-bit versions.
    const [implName] = compactStripLength(section);
    const authoringVersion = implName + compactStripLength(section.subarray(implName))[0];
    if (label.specName) section.write(label.specName, 1, implName - 1);
    if (label.specVersion !== undefined) {
      section.writeUInt32LE(label.specVersion, authoringVersion + 4);
    }
  });
}

/** `NEXT`, with a custom section of zeros that brings it to at least `length` bytes. */
export function padded(length: number): Buffer {
  const wasm = readFileSync(NEXT);
  const size = Math.max(1, length - wasm.length);
  // The section's id, then its size in four bytes of LEB128. Its first zero is an empty name.
  const digits = [0, 7, 14, 21].map((shift) => ((size >> shift) & 127) | (shift < 21 ? 128 : 0));
  return Buffer.concat([wasm, Buffer.from([0, ...digits]), Buffer.alloc(size)]);
}

/** `NEXT` with another name, of the same length, wherever it has `name`. */
export function renamed(name: string, to: string): Buffer {
  return Buffer.from(readFileSync(NEXT, 'latin1').replaceAll(name, to), 'latin1');
}
