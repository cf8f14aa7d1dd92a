/** The folders `interface/release-N`: a released runtime, and a chain that its node wrote. */
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { u8aToHex } from '@polkadot/util';
import { FOLDER } from '../interface/snapshot.js';
import type { Answers } from './scene.js';

/** Where the dev chain's database lies under a node's base path. */
const DATABASE = 'chains/tollfree-dev/paritydb';

/** A chain spec with another runtime. It stays text, since `JSON.parse` would round balances. */
export function withCode(spec: string, code: string): string {
  return spec.replace(/"code": "0x[0-9a-f]*"/, `"code": "${code}"`);
}

/** One release's folder. */
export class Release {
  readonly folder: string;

  constructor(readonly specVersion: number) {
    this.folder = join(FOLDER, `release-${specVersion}`);
  }

  /** Every saved release, oldest first. */
  static all(): Release[] {
    const versions = readdirSync(FOLDER).flatMap((name) => /^release-(\d+)$/.exec(name)?.[1] ?? []);
    return versions
      .map((version) => new Release(Number(version)))
      .sort((a, b) => a.specVersion - b.specVersion);
  }

  path(
    name: 'runtime.wasm' | 'genesis.json' | 'database.tar.gz' | 'state.json' | 'answers.json',
  ): string {
    return join(this.folder, name);
  }

  /** What the release said of its chain, just before its node stopped. */
  answers(): Answers {
    return JSON.parse(readFileSync(this.path('answers.json'), 'utf8')) as Answers;
  }

  /** Writes the release's dev chain spec to `file`, with its runtime put back in. */
  writeChainSpec(file: string): string {
    const code = u8aToHex(readFileSync(this.path('runtime.wasm')));
    writeFileSync(file, withCode(readFileSync(this.path('genesis.json'), 'utf8'), code));
    return file;
  }

  /** Packs the database of a stopped dev node. */
  packDatabase(basePath: string): void {
    const anonymous = ['--sort=name', '--owner=0', '--group=0', '--numeric-owner', '--mtime=@0'];
    const archive = ['--sparse', '--gzip', '--file', this.path('database.tar.gz')];
    execFileSync('tar', ['--create', ...anonymous, ...archive, '--directory', basePath, DATABASE]);
  }

  /** Makes `basePath` the folder of a dev node that the release ran. */
  unpackDatabase(basePath: string): string {
    const archive = ['--gzip', '--file', this.path('database.tar.gz')];
    execFileSync('tar', ['--extract', '--no-same-owner', ...archive, '--directory', basePath]);
    return basePath;
  }
}
