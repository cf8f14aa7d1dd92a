/** Debian's nginx and Apache as origins on loopback, each with a scratch folder of its own. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen, type Server } from './origin.js';
import { scratchFolder } from './setup.js';

export interface WebServer extends Server {
  /** Puts a file at `path` in one step, as a deployment would, and gives its URL. */
  put(path: string, body: Uint8Array | string, modified?: Date): string;
}

/** The date of a file unless another is given. */
export const LONG_AGO = new Date('2020-01-02T03:04:05Z');

const LIFETIME = '15m';
/** Another program may take a free port before the server has bound it. */
const ATTEMPTS = 3;

/** Starts nginx. `directives` go into its `server` block. */
export function startNginx(directives = ''): Promise<WebServer> {
  const config = (folder: string, port: number): string => `
    daemon off;
    master_process off;
    pid ${folder}/pid;
    events {}
    http {
      access_log off;
      ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
        .map((kind) => `${kind}_temp_path ${folder}/${kind};`)
        .join('\n')}
      types { text/html html shtml; text/plain txt; }
      default_type application/octet-stream;
      server {
        listen 127.0.0.1:${port};
        root ${folder}/site;
        ${directives}
      }
    }`;
  return start('nginx', ['-e', 'stderr', '-c'], config);
}

const APACHE_MODULES = [
  ...['mpm_event', 'authz_core', 'mime', 'dir', 'autoindex', 'negotiation', 'status'],
  ...['expires', 'headers', 'filter', 'deflate', 'ratelimit', 'env', 'proxy', 'proxy_http'],
];

/** Starts Apache. `directives` go at the end of its configuration. */
export function startApache(directives = ''): Promise<WebServer> {
  const config = (folder: string, port: number): string => `
    ${APACHE_MODULES.map(
      (name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`,
    ).join('\n')}
    ServerRoot ${folder}
    DefaultRuntimeDir ${folder}
    PidFile ${folder}/pid
    Mutex file:${folder}
    ErrorLog ${folder}/errors
    ${process.getuid?.() === 0 ? 'User nobody\nGroup nogroup' : ''}
    ServerName 127.0.0.1
    ServerTokens OS
    Listen 127.0.0.1:${port}
    DocumentRoot ${folder}/site
    TypesConfig /dev/null
    AddType text/html .html
    AddType text/plain .txt
    AddType application/octet-stream .bin
    ${directives}
  `;
  // `-X` keeps it in the foreground and in one process, so that ending it leaves no worker behind.
  return start('apache2', ['-X', '-f'], config);
}

/** Where `scripts/setup --tests` or the system has put a server. */
function installed(name: string): string {
  const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache');
  const found = [join(cache, 'tollfree', name), '/']
    .map((root) => join(root, 'usr/sbin', name))
    .find((path) => existsSync(path));
  if (!found) throw new Error(`${name} is not installed. Run scripts/setup --tests first.`);
  return found;
}

async function start(
  name: string,
  flags: string[],
  config: (folder: string, port: number) => string,
  attempts = ATTEMPTS,
): Promise<WebServer> {
  const folder = scratchFolder();
  // Apache that is started by root reads its files as `nobody`.
  chmodSync(folder, 0o755);
  const spare = await listen(() => {});
  await spare.stop();
  const { url, port } = spare;
  mkdirSync(join(folder, 'site'));
  writeFileSync(join(folder, 'config'), config(folder, port));

  // `timeout` bounds the server's life even when this process is killed first.
  const bound = ['--foreground', '--signal=KILL', LIFETIME, installed(name)];
  const child = spawn('timeout', [...bound, ...flags, join(folder, 'config')], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  // This tells `timeout` that the time is up.
  const end = (): void => void child.kill('SIGALRM');
  process.once('exit', end);
  let running = true;
  const ended = once(child, 'close').then(() => {
    running = false;
    process.off('exit', end);
  });

  // Both write their process id once the port is theirs.
  while (running && !existsSync(join(folder, 'pid'))) await sleep(20);
  if (!running) {
    if (attempts === 1) throw new Error(`${name} ended at start:\n${log}`);
    return start(name, flags, config, attempts - 1);
  }

  return {
    url,
    port,
    put: (path, body, modified = LONG_AGO) => {
      const [draft, target] = [join(folder, 'draft'), join(folder, 'site', path)];
      writeFileSync(draft, body);
      utimesSync(draft, modified, modified);
      mkdirSync(dirname(target), { recursive: true });
      renameSync(draft, target);
      return url + path;
    },
    stop: () => (end(), ended),
  };
}
