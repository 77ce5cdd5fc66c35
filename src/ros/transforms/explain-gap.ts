// Says why a lookup failed, in lines that each begin with a line end.
import { didYouMean } from '../../text/nearest-name.js';
import { showTime } from '../messages/time.js';
import type { FrameTree, Gap } from './frame-tree.js';
import type { Link } from './link.js';

/** A robot may have hundreds of frames. Those on the way to the two that were asked for are always drawn. */
const MOST_DRAWN = 40;

function describeStale(link: Link): string {
  return `The link ${link.parentAt()} → ${link.child} is stale: its last transform is from ${showTime(link.latest)}`;
}

function describeUncovered(link: Link, time: bigint): string {
  if (time > link.latest) return `${describeStale(link)}, ${showTime(time - link.latest)} too early.`;
  const begins = `begins only at ${showTime(link.earliest)}, ${showTime(link.earliest - time)} too late`;
  return `The link ${link.parentAt(time)} → ${link.child} ${begins}.`;
}

function describeGap(tree: FrameTree, gap: Gap, { target, source }: Lookup): string[] {
  switch (gap.kind) {
    case 'unknown':
      return [`No transform has the frame '${gap.frame}'.${didYouMean(gap.frame, tree.frames)}`];
    case 'apart':
      return [
        `A link is missing: the tree of ${target} has the root ${gap.roots[0]}, ` +
          `and that of ${source} the root ${gap.roots[1]}.`,
      ];
    case 'loop':
      return [`The frames make a loop, which ${gap.frame} is part of.`];
    case 'uncovered': {
      const links = gap.links.map((link) => describeUncovered(link, gap.time));
      return gap.stalest ? [`${describeStale(gap.stalest)}.`, ...links] : links;
    }
  }
}

function describeLink(link: Link | undefined): string {
  if (!link) return '';
  return link.isStatic ? '  (static)' : `  (${showTime(link.earliest)} to ${showTime(link.latest)})`;
}

function framesToDraw(tree: FrameTree, asked: readonly string[]): Set<string> {
  if (tree.frames.size <= MOST_DRAWN) return new Set(tree.frames);
  const roots = [...tree.frames].filter((frame) => !tree.links.has(frame));
  const drawn = new Set([...asked.filter((frame) => tree.frames.has(frame)), ...roots.slice(0, MOST_DRAWN)]);
  for (const frame of drawn) drawn.add(tree.links.get(frame)?.parentAt() ?? frame);
  return drawn;
}

function drawTree(tree: FrameTree, asked: readonly string[]): string[] {
  const left = new Set([...framesToDraw(tree, asked)].sort());
  const hidden = tree.frames.size - left.size;
  const lines: string[] = [];
  const draw = (frame: string, lead: string, indent: string): void => {
    left.delete(frame);
    lines.push(`  ${lead}${frame}${describeLink(tree.links.get(frame))}`);
    const children = [...left].filter((other) => tree.links.get(other)?.parentAt() === frame);
    for (const child of children) {
      const isLast = child === children.at(-1);
      draw(child, `${indent}${isLast ? '└─' : '├─'} `, `${indent}${isLast ? ' ' : '│'}  `);
    }
  };
  for (const frame of left) if (!tree.links.has(frame)) draw(frame, '', '');
  // What is left has no root.
  for (const frame of left) draw(frame, '', '');
  return ['The frames:', ...lines, ...(hidden > 0 ? [`  and ${hidden} more`] : [])];
}

export interface Lookup {
  readonly target: string;
  readonly source: string;
  /** By default, the latest. */
  readonly time?: bigint;
}

export function explainGap(tree: FrameTree, gap: Gap, lookup: Lookup): string {
  const ignored = [...tree.ignored].map(([child, fault]) => `A transform of '${child}' was ignored: it ${fault}.`);
  const found =
    tree.frames.size === 0
      ? ['No transform has arrived on /tf or /tf_static.']
      : [...describeGap(tree, gap, lookup), ...drawTree(tree, [lookup.target, lookup.source])];
  return [...found, ...ignored.slice(0, 5)].map((line) => `\n${line}`).join('');
}
