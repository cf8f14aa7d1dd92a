/** Runs the built `tollfree` command, as a user with a data folder of their own. */
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { binary } from './node.js';

export interface Run {
  code: number;
  stdout: string;
  stderr: string;
}

const TIMEOUT_MS = 300_000;

const home = mkdtempSync(join(tmpdir(), 'tollfree-users-'));
process.once('exit', () => rmSync(home, { recursive: true, force: true }));
let users = 0;

export class User {
  /** It does not exist until the first command has run. */
  readonly dataDir = join(home, `${users++}`);

  /** `options` follow every command, such as `--suri //Student1`. */
  constructor(
    private readonly url: string,
    private readonly options: string[] = [],
  ) {}

  run(...command: string[]): Promise<Run> {
    const all = [...command, '--url', this.url, '--data-dir', this.dataDir, ...this.options];
    return new Promise((resolve, reject) => {
      execFile(
        binary('tollfree'),
        all,
        { env: {}, timeout: TIMEOUT_MS },
        (error, stdout, stderr) => {
          const code = error ? error.code : 0;
          if (typeof code === 'number') resolve({ code, stdout, stderr });
          else reject(error);
        },
      );
    });
  }

  /** Runs with `--json`, and throws unless the command succeeds. */
  async json<T>(...command: string[]): Promise<T> {
    const { code, stdout, stderr } = await this.run(...command, '--json');
    if (code !== 0) throw new Error(`tollfree ${command[0]} ended with ${code}: ${stderr}`);
    return JSON.parse(stdout) as T;
  }
}
