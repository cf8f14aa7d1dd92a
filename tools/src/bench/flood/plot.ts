/** Draws a flood as an SVG: panels that share an axis of blocks. */
import { count } from '../stats.js';
import { delayOf } from './promises.js';
import { type Block, type Flood, freeOf, ofKind } from './record.js';
import type { Probe } from './traffic.js';

const WIDTH = 860;
const MARGIN = { left: 58, right: 18, top: 30, bottom: 44 };
const TITLE_HEIGHT = 34;

/** Colours that stay apart for colour-blind readers. */
const COLOUR = {
  free: '#0072b2',
  offence: '#d55e00',
  paid: '#e69f00',
  refused: '#8c8c8c',
  honest: '#009e73',
  memory: '#7b4f9d',
  rule: '#dddddd',
  text: '#222222',
};

interface Series {
  name: string;
  colour: string;
  /** One value for each block. */
  values: (number | undefined)[];
}

interface Panel {
  title: string;
  height: number;
  /** Bars are stacked. Dots and lines are not. */
  mark: 'bars' | 'dots' | 'line';
  series: Series[];
  /** The axis reaches at least this far. */
  least?: number;
}

type Attributes = Record<string, string | number>;

function element(name: string, attributes: Attributes, text = ''): string {
  const short = (value: string | number): string | number =>
    typeof value === 'number' ? Math.round(value * 10) / 10 : value;
  const list = Object.entries(attributes).map(([key, value]) => ` ${key}="${short(value)}"`);
  return `<${name}${list.join('')}${text ? `>${text}</${name}>` : '/>'}`;
}

/** Round values from zero to at least `top`, five at most. */
function ticks(top: number): number[] {
  const power = 10 ** Math.floor(Math.log10(Math.max(top / 4, 1)));
  const step = power * ([1, 2, 5].find((factor) => 4 * factor * power >= top) ?? 10);
  return Array.from({ length: Math.ceil(top / step) + 1 }, (_, at) => at * step);
}

function panelsOf(flood: Flood): Panel[] {
  const series = (
    name: string,
    colour: string,
    value: (block: Block) => number | undefined,
  ): Series => ({ name, colour, values: flood.blocks.map(value) });
  const longest = (probes: Probe[], { number }: Block): number | undefined => {
    const delays = probes.filter(({ landed }) => landed === number).map(delayOf);
    return delays.length > 0 ? Math.max(...delays) : undefined;
  };
  const offences = (block: Block): number => ofKind(block, 'offence').length;
  return [
    {
      title: 'Transactions in the block',
      height: 150,
      mark: 'bars',
      series: [
        series('free', COLOUR.free, (block) => freeOf(block).length - offences(block)),
        series('offences', COLOUR.offence, offences),
        series('paid', COLOUR.paid, (block) => ofKind(block, 'paid').length),
      ],
    },
    {
      title: 'Transactions that the pool refused',
      height: 100,
      mark: 'bars',
      series: [series('refused', COLOUR.refused, ({ number }) => flood.refused.get(number))],
    },
    {
      title: 'Longest delay of those that landed, in blocks',
      height: 75,
      mark: 'dots',
      least: 3,
      series: [
        series('paid', COLOUR.paid, (block) => longest(flood.paid, block)),
        series('honest members', COLOUR.honest, (block) => longest(flood.honest, block)),
      ],
    },
    {
      title: "The node's memory without mapped files, in MiB",
      height: 75,
      mark: 'line',
      series: [series('memory', COLOUR.memory, ({ number }) => flood.memory.get(number))],
    },
  ];
}

function legend(series: Series[], baseline: number): string[] {
  let x = WIDTH - MARGIN.right;
  return [...series].reverse().flatMap(({ name, colour }) => {
    x -= 7 * name.length + 30;
    return [
      element('rect', { x: x + 14, y: baseline - 10, width: 11, height: 11, fill: colour }),
      element('text', { x: x + 30, y: baseline }, name),
    ];
  });
}

/** Draws a panel whose plotting area starts at `top`, with `step` pixels for each block. */
function drawPanel(panel: Panel, top: number, step: number): string[] {
  const { title, height, mark, series, least = 1 } = panel;
  /** The height of the bars of the first `layers` series, in one block. */
  const stack = (layers: number, at: number): number =>
    series.slice(0, layers).reduce((total, { values }) => total + (values[at] ?? 0), 0);
  const heights = series.flatMap(({ values }, layer) =>
    values.map((value = 0, at) => (mark === 'bars' ? stack(layer + 1, at) : value)),
  );
  const scale = ticks(Math.max(least, ...heights));
  const x = (at: number): number => MARGIN.left + (at + 0.5) * step;
  const y = (value: number): number => top + height * (1 - value / scale[scale.length - 1]);

  const marks = series.flatMap(({ colour: fill, values }, layer) => {
    const points = values.flatMap((value, at) => (value ? [{ value, at }] : []));
    if (mark === 'line') {
      const path = points.map(({ value, at }) => `${x(at).toFixed(1)},${y(value).toFixed(1)}`);
      const stroke = { fill: 'none', stroke: fill, 'stroke-width': 2 };
      return element('polyline', { points: path.join(' '), ...stroke });
    }
    return points.map(({ value, at }) => {
      // Each series has smaller dots than the one before, so that none hides another.
      const r = Math.min(0.45 * step, 5) * 0.6 ** layer;
      if (mark === 'dots') return element('circle', { cx: x(at), cy: y(value), r, fill });
      const size = { width: 0.8 * step, height: y(0) - y(value) };
      return element('rect', { x: x(at) - 0.4 * step, y: y(stack(layer + 1, at)), ...size, fill });
    });
  });
  const [x1, x2] = [MARGIN.left, WIDTH - MARGIN.right];
  return [
    element('text', { x: x1, y: top - 10, 'font-weight': 'bold' }, title),
    ...(series.length > 1 ? legend(series, top - 10) : []),
    ...scale.flatMap((value) => [
      element('line', { x1, x2, y1: y(value), y2: y(value), stroke: COLOUR.rule }),
      element('text', { x: x1 - 7, y: y(value) + 4, 'text-anchor': 'end' }, count(value)),
    ]),
    ...marks,
  ];
}

export function plot(flood: Flood): string {
  const { blocks, first, full, cast } = flood;
  const step = (WIDTH - MARGIN.left - MARGIN.right) / blocks.length;
  let bottom = MARGIN.top;
  const panels = panelsOf(flood).flatMap((panel) => {
    bottom += TITLE_HEIGHT + panel.height;
    return drawPanel(panel, bottom - panel.height, step);
  });
  const height = bottom + MARGIN.bottom;

  const centred = (x: number, y: number, text: string): string =>
    element('text', { x, y, 'text-anchor': 'middle' }, text);
  const axis = blocks.flatMap(({ number }, at) => {
    const label = number - full + 1;
    const x = MARGIN.left + (at + 0.5) * step;
    return label % 10 === 0 ? centred(x, bottom + 17, `${label}`) : [];
  });
  const leadIn = (full - first) * step;
  const members = count(cast.heavy.length + cast.offenders.length);
  const parts = [
    element('title', {}, `A flood by ${members} members, block by block`),
    element('rect', { width: WIDTH, height, fill: 'white' }),
    element('rect', { x: MARGIN.left, y: 6, width: leadIn, height: bottom - 6, fill: '#f3f3f3' }),
    centred(MARGIN.left + leadIn / 2, 22, 'Offenders'),
    centred((MARGIN.left + leadIn + WIDTH - MARGIN.right) / 2, 22, `All ${members} members`),
    ...panels,
    ...axis,
    centred((MARGIN.left + WIDTH - MARGIN.right) / 2, bottom + 35, 'Block'),
  ];
  const svg = {
    xmlns: 'http://www.w3.org/2000/svg',
    viewBox: `0 0 ${WIDTH} ${height}`,
    width: WIDTH,
    height,
    'font-family': 'sans-serif',
    'font-size': 12,
    fill: COLOUR.text,
  };
  return `${element('svg', svg, `\n${parts.join('\n')}\n`)}\n`;
}
