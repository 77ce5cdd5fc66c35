// How a series is made shorter. A worker does so to bound what it sends, and the coordinator to bound the page.
import { forEachValue, type Burst, type Sample } from './evidence.js';

/** A change of text stands out less than a spike, and more than noise. */
const CHANGE_OF_TEXT = 0.6;
/** An item is compared with this many on each side. */
const NEIGHBOURS = 2;

type Values = ReadonlyMap<string, number | string>;

/** Joins the bursts that are nearest to each other, until at most `most` are left. */
export function joinBursts(bursts: readonly Burst[], most: number): Burst[] {
  if (bursts.length <= most) return [...bursts];
  const silences = bursts.slice(1).map(([from], index) => ({ before: index + 1, length: from - bursts[index]![1] }));
  const longest = silences.sort((a, b) => b.length - a.length).slice(0, Math.max(most - 1, 0));
  const starts = new Set([0, ...longest.map(({ before }) => before)]);
  const joined: [number, number, number][] = [];
  bursts.forEach(([from, to, count], index) => {
    if (starts.has(index)) joined.push([from, to, 0]);
    const last = joined.at(-1)!;
    last[1] = to;
    last[2] += count;
  });
  return joined;
}

/** `count` items at even steps. The last is always among them, and from two on the first. */
export function evenly<T>(items: readonly T[], count: number): T[] {
  if (items.length <= count) return [...items];
  const step = (items.length - 1) / Math.max(count - 1, 1);
  return Array.from({ length: count }, (_, index) => items[Math.round(items.length - 1 - (count - 1 - index) * step)]!);
}

function valuesOf({ fields }: Pick<Sample, 'fields'>): Values {
  const values = new Map<string, number | string>();
  forEachValue(fields, (path, value) => {
    // The fraction of a stamp jumps once a second, and would always stand out.
    if (!path.endsWith('nanosec')) values.set(path, typeof value === 'string' ? value : Number(value));
  });
  return values;
}

function rangesOf(all: readonly Values[]): Map<string, { low: number; high: number }> {
  const ranges = new Map<string, { low: number; high: number }>();
  for (const values of all) {
    for (const [path, value] of values) {
      if (typeof value === 'string') continue;
      const range = ranges.get(path) ?? { low: value, high: value };
      range.low = Math.min(range.low, value);
      range.high = Math.max(range.high, value);
      ranges.set(path, range);
    }
  }
  return ranges;
}

/** For each sample, from 0 to 2, how far its most unusual value is from those around it, and from the middle. */
function prominences(samples: readonly Pick<Sample, 'fields'>[]): number[] {
  const all = samples.map(valuesOf);
  const ranges = rangesOf(all);
  return all.map((values, index) => {
    const around = all.slice(Math.max(index - NEIGHBOURS, 0), index + NEIGHBOURS + 1).filter((each) => each !== values);
    let most = 0;
    for (const [path, value] of values) {
      if (typeof value === 'string') {
        if (value !== all[index - 1]?.get(path)) most = Math.max(most, CHANGE_OF_TEXT);
        continue;
      }
      const { low, high } = ranges.get(path)!;
      if (high === low) continue;
      const mean = around.reduce((sum, other) => sum + Number(other.get(path) ?? value), 0) / around.length;
      const isExtreme = value === low || value === high;
      most = Math.max(most, ((isExtreme ? 2 : 1) * Math.abs(value - mean)) / (high - low) || 0);
    }
    return most;
  });
}

/**
 * At most `most` of the samples, which are in order of time: the last, the first, and of each stretch of time the
 * one that stands out most, so that a spike or a change of state is still there.
 */
export function thin<T extends Pick<Sample, 'time' | 'fields'>>(samples: readonly T[], most: number): T[] {
  if (samples.length <= most || most <= 2) return evenly(samples, most);
  const prominence = prominences(samples);
  const [first, last] = [samples[0]!, samples.at(-1)!];
  const stretches = most - 2;
  const best = new Map<number, number>();
  for (let index = 1; index < samples.length - 1; index++) {
    const progress = (samples[index]!.time - first.time) / (last.time - first.time) || 0;
    const stretch = Math.min(Math.max(Math.floor(progress * stretches), 0), stretches - 1);
    const rival = best.get(stretch);
    if (rival === undefined || prominence[index]! > prominence[rival]!) best.set(stretch, index);
  }
  const kept = new Set([0, ...best.values(), samples.length - 1]);
  // What the silent stretches did not need goes to the busy ones.
  const others = [...samples.keys()].filter((index) => !kept.has(index));
  for (const index of evenly(others, most - kept.size)) kept.add(index);
  return samples.filter((_, index) => kept.has(index));
}
