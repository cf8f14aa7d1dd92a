/** Summaries of samples. */

export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The smallest value that at least `share` of the values do not exceed. */
export function quantile(values: number[], share: number): number {
  const sorted = [...values].sort((a, b) => a - b);
  return sorted[Math.max(Math.ceil(share * sorted.length) - 1, 0)];
}

export function median(values: number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** Cuts the values into so many runs, in order and of nearly equal length. */
export function parts<T>(values: T[], number: number): T[][] {
  const edge = (at: number): number => Math.round((at * values.length) / number);
  return Array.from({ length: number }, (_, at) => values.slice(edge(at), edge(at + 1)));
}

/** A whole number with commas, such as `1,000`. */
export function count(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}
