// The graph is drawn in three columns, publishers, topics and subscribers, so a node may stand in two. Messages
// then always go from left to right, and a circle of nodes needs no line that runs backwards.
import type { Graph, GraphTopic } from '../../../protocol/evidence.js';

export interface Layout {
  /** How many rows high it is. */
  readonly rows: number;
  /** Each name's row, which may be a fraction. */
  readonly publishers: ReadonlyMap<string, number>;
  readonly topics: ReadonlyMap<GraphTopic, number>;
  readonly subscribers: ReadonlyMap<string, number>;
  /** The nodes that have no topic. */
  readonly others: readonly string[];
}

const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Puts each node as near to the middle of its topics as the others allow. */
function placeNodes(
  topics: ReadonlyMap<GraphTopic, number>,
  role: 'publishers' | 'subscribers',
  rows: number,
): Map<string, number> {
  const nodes = new Set([...topics.keys()].flatMap((topic) => topic[role]));
  const wishOf = (node: string): number =>
    mean([...topics].filter(([topic]) => topic[role].includes(node)).map(([, row]) => row));
  const wishes = [...nodes].map((node) => ({ node, wish: wishOf(node) })).sort((a, b) => a.wish - b.wish);
  const places = new Map<string, number>();
  let firstFree = 0;
  wishes.forEach(({ node, wish }, index) => {
    const lastFree = rows - (wishes.length - index);
    const row = Math.min(Math.max(wish, firstFree), lastFree);
    places.set(node, row);
    firstFree = row + 1;
  });
  return places;
}

export function layOut({ nodes, topics }: Graph): Layout {
  // Topics of one publisher stand together, which keeps lines from crossing.
  const orderOf = ({ publishers, subscribers, name }: GraphTopic): string =>
    [publishers[0] ?? '~', subscribers[0] ?? '~', name].join(' ');
  const sorted = topics.toSorted((a, b) => (orderOf(a) < orderOf(b) ? -1 : 1));
  const [publishers, subscribers] = (['publishers', 'subscribers'] as const).map(
    (role) => new Set(topics.flatMap((topic) => topic[role])),
  );
  const rows = Math.max(topics.length, publishers!.size, subscribers!.size);
  const topicRows = new Map(sorted.map((topic, index) => [topic, index + (rows - topics.length) / 2]));
  return {
    rows,
    publishers: placeNodes(topicRows, 'publishers', rows),
    topics: topicRows,
    subscribers: placeNodes(topicRows, 'subscribers', rows),
    others: nodes.filter((node) => !publishers!.has(node) && !subscribers!.has(node)),
  };
}
