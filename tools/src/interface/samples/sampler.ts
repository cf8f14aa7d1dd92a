/** Collects what the real `tollfree` prints with `--json`. */
import type { ApiPromise } from '@polkadot/api';
import type { User } from '../../stage/command.js';
import type { DevNode } from '../../stage/node.js';
import type { Line, Own } from '../../stage/programs.js';

/** A fresh dev chain, and the owner of all that is started beside it. */
export interface Stage {
  node: DevNode;
  api: ApiPromise;
  own: Own;
}

export class Sampler {
  /** What was printed, by subject: a command, perhaps with its event, or an object that many share. */
  readonly values = new Map<string, unknown[]>();
  /** The commands that have printed a result. */
  readonly ran = new Set<string>();

  /** `commands` are all that there are, such as `key new`. */
  constructor(private readonly commands: string[]) {}

  /** Runs a command that must succeed. */
  async ok<T = Line>(user: User, ...words: string[]): Promise<T> {
    const value = await user.json<Line>(...words);
    this.add(words, value);
    return value as T;
  }

  /** Runs a command that must fail. */
  async failing(user: User, ...words: string[]): Promise<void> {
    const { code, stdout, stderr } = await user.run(...words, '--json');
    if (code === 0 || !stdout) {
      throw new Error(`tollfree ${words.join(' ')} gave ${code} and no error object: ${stderr}`);
    }
    this.add(words, JSON.parse(stdout));
  }

  /** Runs an operator's command, which must succeed: with `--print-call`, and then for real. */
  async enact(user: User, ...words: string[]): Promise<void> {
    this.keep('(printed call)', await user.json(...words, '--print-call'));
    await this.ok(user, ...words);
  }

  /** Keeps an object that the command line `words` printed. */
  add(words: string[], value: Line): void {
    const command = this.commands.find((it) => `${words.join(' ')} `.startsWith(`${it} `));
    if (!command) throw new Error(`tollfree has no command for "${words.join(' ')}".`);
    // Every error is of one type, which is described once.
    const { error, ...result } = value;
    if (error) this.keep('(error)', { error });
    if (Object.keys(result).length === 0) return;
    this.ran.add(command);
    const variant = value.event ?? ('faults' in value && 'faults');
    const subject = variant ? `${command} (${variant})` : command;
    this.keep(subject, error ? { ...result, error: {} } : value);
  }

  /** Keeps a value under a subject of the caller's choice. */
  keep(subject: string, value: unknown): void {
    this.values.set(subject, [...(this.values.get(subject) ?? []), value]);
  }
}
