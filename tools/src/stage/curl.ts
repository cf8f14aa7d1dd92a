/** Runs the system's curl. */
import { execFile } from 'node:child_process';

export interface Curled {
  code: number;
  /** What it wrote to standard output. */
  body: Buffer;
  stderr: string;
}

const MAX_SECONDS = 120;
const MAX_BODY = 64 << 20;

/** Runs curl to its end, with no settings from the user's files or the environment. */
export function curl(...args: string[]): Promise<Curled> {
  // `--disable` counts only as the first argument.
  const flags = ['--disable', '--silent', '--show-error', '--max-time', `${MAX_SECONDS}`];
  const env = { PATH: process.env.PATH };
  return new Promise((resolve, reject) => {
    const options = { env, encoding: 'buffer', maxBuffer: MAX_BODY } as const;
    execFile('curl', [...flags, ...args], options, (error, body, stderr) => {
      const code = error ? error.code : 0;
      if (typeof code === 'number') resolve({ code, body, stderr: stderr.toString() });
      else reject(error);
    });
  });
}
