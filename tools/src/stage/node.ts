/** Starts and stops nodes on loopback, for the demo and the tests. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

/** The path of a built program. */
export function binary(name: 'tollfree' | 'tollfree-node' | 'cheat-exit'): string {
  const target =
    process.env.CARGO_TARGET_DIR ?? fileURLToPath(new URL('../../../target', import.meta.url));
  const path = join(target, 'release', name);
  if (!existsSync(path)) throw new Error(`${path} does not exist. Run scripts/build first.`);
  return path;
}

export interface DevNode {
  /** The node's RPC address, `ws://127.0.0.1:PORT`. */
  url: string;
  /** The id of the node's own process. */
  pid: number;
  /** Settles when the node has ended, for whatever reason. */
  ended: Promise<void>;
  stop(): Promise<void>;
  /** Ends the node with SIGKILL, which gives it no chance to tidy up. */
  kill(): Promise<void>;
}

export interface NodeOptions {
  /** The RPC port. By default the system picks a free one. */
  port?: number;
  /** The node ends after this long even if nobody stops it. */
  lifetimeMinutes?: number;
  /** The name of a built-in chain or the path of a chain spec. By default the dev chain. */
  chain?: string;
  /** The folder for the database and the keys. By default a temporary one. */
  basePath?: string;
  /** The flags that say who the node is. By default `--dev`: Alice, who authors even alone. */
  role?: string[];
  /** Serves Prometheus's metrics on a free port of loopback, which the log names. */
  metrics?: boolean;
  /** Further flags for `tollfree-node`. */
  args?: string[];
  /** Gets each line of the node's log. */
  onLog?: (line: string) => void;
}

const LOG_LINES_KEPT = 30;

/** Starts a node on loopback, and waits until its RPC listens. */
export async function startNode(options: NodeOptions = {}): Promise<DevNode> {
  const { port = 0, lifetimeMinutes = 15, chain, basePath, role = ['--dev'], args = [] } = options;
  // `--dev` makes a temporary folder by itself, unless `args` names another.
  const temporary = role.includes('--dev') ? [] : ['--tmp'];
  // `timeout` bounds the node's life even when this process is killed first.
  const child = spawn(
    'timeout',
    [
      ...['--foreground', '--kill-after=20', `${lifetimeMinutes}m`],
      // The shell prints its process id, and then becomes the node.
      ...['sh', '-c', 'echo $$ && exec "$@" >/dev/null', 'sh', binary('tollfree-node')],
      ...role,
      ...(chain ? ['--chain', chain] : []),
      ...(basePath ? ['--base-path', basePath] : temporary),
      ...['--no-mdns', '--no-telemetry'],
      ...(options.metrics ? ['--prometheus-port', '0'] : ['--no-prometheus']),
      ...['--listen-addr', '/ip4/127.0.0.1/tcp/0', '--rpc-port', `${port}`],
      // `--dev` lifts the pool's bans, which would hide what a real node does.
      ...['--tx-ban-seconds', '1800'],
      ...args,
    ],
    { stdio: ['ignore', 'pipe', 'pipe'] },
  );
  const printedPid = once(createInterface(child.stdout), 'line');
  const terminate = (): void => void child.kill();
  process.once('exit', terminate);
  const ended = once(child, 'close').then(() => void process.off('exit', terminate));

  const log: string[] = [];
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stderr).on('line', (line) => {
      if (process.env.TOLLFREE_NODE_LOG) console.error(line);
      options.onLog?.(line);
      if (log.push(line) > LOG_LINES_KEPT) log.shift();
      const address = /Running JSON-RPC server: addr=(127\.0\.0\.1:\d+)/.exec(line)?.[1];
      if (address) resolve(`ws://${address}`);
    });
    ended.then(() => reject(new Error(`The node ended at start:\n${log.join('\n')}`)), reject);
  });
  const pid = Number((await printedPid)[0]);

  return {
    url,
    pid,
    ended,
    stop: () => {
      terminate();
      return ended;
    },
    kill: () => {
      process.kill(pid, 'SIGKILL');
      return ended;
    },
  };
}
