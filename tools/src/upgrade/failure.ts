/** How `scripts/upgrade` ends when it does not succeed. */

/** The exit codes. They mean what they mean for `tollfree`. */
export const EXIT = {
  other: 1,
  usage: 2,
  /** The node cannot be reached, went away or makes no blocks. */
  unreachable: 3,
  /** The file is damaged or does not suit the chain. Nothing was sent. */
  unfit: 4,
  key: 5,
  /** The transaction did not reach a block. */
  refused: 6,
  /** The transaction reached a block, and the chain kept its runtime. */
  failed: 7,
} as const;

/** A failure whose message gives the cause and the next step, and never a secret. */
export class Failure extends Error {
  constructor(
    readonly kind: keyof typeof EXIT,
    message: string,
  ) {
    super(message);
  }
}

/** The system's code for why a file could not be used, such as `ENOENT`. */
export function ioCause(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? 'unknown cause';
}
