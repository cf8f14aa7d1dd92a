/** Starts the real `tollfree agent`, `witness` and `fetch`, each bounded in time. */
import { spawn, type ChildProcess } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { User } from './command.js';
import { binary, type DevNode } from './node.js';

/** One line of a running program's `--json` output. */
export interface Line {
  event?: string;
  check?: number;
  [field: string]: unknown;
}

/** An account with a data folder of its own, which can run any of the roles. */
export class Actor extends User {
  constructor(
    private readonly node: Pick<DevNode, 'url'>,
    private readonly flags: string[] = [],
  ) {
    super(node.url, flags);
  }

  /** The arguments that run `command` as this account, with JSON output. */
  args(...command: string[]): string[] {
    const global = ['--json', '--url', this.node.url, '--data-dir', this.dataDir];
    return [...command, ...global, ...this.flags];
  }

  /** Starts an agent that may fetch from loopback, and waits until it listens. */
  async agent(...flags: string[]): Promise<RunningAgent> {
    const command = ['agent', '--listen', '127.0.0.1:0', '--allow-private', ...flags];
    const program = new Program(this.args(...command));
    const { url, agent } = await program.until({ event: 'listening' });
    return Object.assign(program, { url: url as string, address: agent as string });
  }

  /** Starts a witness that may fetch from loopback, and waits until it has read its standing. */
  async witness(...flags: string[]): Promise<Program> {
    const program = new Program(this.args('witness', '--allow-private', ...flags));
    await program.until({ event: 'standing' });
    return program;
  }

  /** Runs `fetch` through the agents `via`, to its end. */
  async fetch(url: string, via: { url: string }[], ...flags: string[]): Promise<Fetched> {
    const agents = via.flatMap((agent) => ['--via', agent.url]);
    const { code, stdout, stderr } = await this.run('fetch', url, ...agents, ...flags, '--json');
    if (!stdout) throw new Error(`tollfree fetch ended with ${code}: ${stderr}`);
    return { code, stderr, ...JSON.parse(stdout) };
  }
}

/** The actor with a secret URI such as `//Witness1`. */
export function actor(node: Pick<DevNode, 'url'>, suri: string): Actor {
  return new Actor(node, ['--suri', suri]);
}

export type RunningAgent = Program & { url: string; address: string };

export type Verdict = 'passed' | 'tampered' | 'inconclusive';

/** How `fetch` ended, and the object that it printed. */
export interface Fetched {
  code: number;
  stderr: string;
  verdict: Verdict | null;
  length: number | null;
  root: string | null;
  output: string | null;
  decoys: number;
  receipts: {
    agent: string;
    decoy: boolean;
    status: number;
    billed: number;
    received: number;
    matches: boolean;
    check: number | null;
    verdict: Verdict | null;
    queued: boolean;
    sign: string | null;
  }[];
  error?: { kind: string; cause: string | null; message: string };
}

const LIFETIME = '15m';

const running = new Set<ChildProcess>();
process.once('exit', () => running.forEach((child) => child.kill()));

/** A `tollfree`, or another program that prints JSON lines, that runs until it is stopped. */
export class Program {
  /** All that it has printed. */
  readonly lines: Line[] = [];
  /** Its exit code, once it has ended. */
  readonly ended: Promise<number | null>;
  /** The id of the `timeout` process whose only child it is. */
  readonly supervisor: number | undefined;
  private readonly child: ChildProcess;
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private stderr = '';

  constructor(args: string[], env: NodeJS.ProcessEnv = {}, path = binary('tollfree')) {
    // `timeout` bounds the program's life even when this process is killed first.
    const bound = ['--foreground', '--signal=KILL', LIFETIME, path];
    const child = spawn('timeout', [...bound, ...args], {
      env: { PATH: process.env.PATH, ...env },
    });
    running.add(child);
    child.stderr.on('data', (text) => (this.stderr += text));
    createInterface(child.stdout).on('line', (line) => {
      this.lines.push(JSON.parse(line));
      this.changes.emit('change');
    });
    this.ended = once(child, 'close').then(([code]) => {
      running.delete(child);
      this.changes.emit('change');
      return code;
    });
    this.child = child;
    this.supervisor = child.pid;
  }

  /** The lines so far that have all of these fields. */
  find(fields: Line): Line[] {
    const wanted = Object.entries(fields);
    return this.lines.filter((line) => wanted.every(([name, value]) => line[name] === value));
  }

  /** Waits for the first line, past or future, with these fields. Throws if the program ends. */
  async until(fields: Line): Promise<Line> {
    for (;;) {
      const [found] = this.find(fields);
      if (found) return found;
      if (!running.has(this.child)) {
        throw new Error(`tollfree ended before ${JSON.stringify(fields)}: ${this.stderr}`);
      }
      await once(this.changes, 'change');
    }
  }

  /** Freezes the program for a while, as a busy machine would. */
  async pause(milliseconds: number): Promise<void> {
    const children = `/proc/${this.supervisor}/task/${this.supervisor}/children`;
    const pid = Number(readFileSync(children, 'utf8'));
    if (!pid) throw new Error(`tollfree has ended: ${this.stderr}`);
    process.kill(pid, 'SIGSTOP');
    await sleep(milliseconds);
    process.kill(pid, 'SIGCONT');
  }

  /** Asks the program to stop, with SIGTERM. */
  stop(): Promise<number | null> {
    this.child.kill();
    return this.ended;
  }

  /** Ends the program with SIGKILL, by telling `timeout` that the time is up. */
  kill(): Promise<number | null> {
    this.child.kill('SIGALRM');
    return this.ended;
  }
}

/** Runs `work`, then stops all that it passed to `own`, newest first, whatever the outcome. */
export async function withCleanup<T>(work: (own: Own) => Promise<T>): Promise<T> {
  const owner = new Owner();
  try {
    return await work(owner.own);
  } finally {
    await owner.stop();
  }
}

interface Stoppable {
  stop(): Promise<unknown>;
}

export type Own = <T extends Stoppable>(starting: T | Promise<T>) => Promise<T>;

/** Collects programs and servers, to stop them together. */
export class Owner {
  private readonly owned: Promise<Stoppable>[] = [];

  readonly own: Own = (starting) => {
    const started = Promise.resolve(starting);
    this.owned.unshift(started);
    return started;
  };

  async stop(): Promise<void> {
    for (const result of await Promise.allSettled(this.owned.splice(0))) {
      if (result.status === 'fulfilled') await result.value.stop();
    }
  }
}
