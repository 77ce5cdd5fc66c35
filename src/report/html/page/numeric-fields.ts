import { forEachValue, type TopicTraffic } from '../../../protocol/evidence.js';
import { topicKey, type Plotted } from './scene.js';

const BY_DEFAULT = { ofATopic: 3, inAll: 12 };
/** A list that has this item is a scan, a covariance or the like, of which one item says nothing. */
const ITEM_OF_LONG_LIST = '[20]';

/** By path, a value for each sample. It is null where the message has no finite number there. */
type Columns = ReadonlyMap<string, readonly (number | null)[]>;

const known = new WeakMap<TopicTraffic, Columns>();

export function columnsOf(topic: TopicTraffic): Columns {
  if (known.has(topic)) return known.get(topic)!;
  const columns = new Map<string, (number | null)[]>();
  topic.samples.forEach(({ fields }, index) =>
    forEachValue(fields, (path, value) => {
      if (typeof value === 'string') return;
      if (!columns.has(path)) columns.set(path, new Array<null>(topic.samples.length).fill(null));
      columns.get(path)![index] = Number(value);
    }),
  );
  known.set(topic, columns);
  return columns;
}

function changingFields(topic: TopicTraffic): string[] {
  const columns = columnsOf(topic);
  const isTime = (path: string): boolean => /(?:^|\.)(?:nano)?sec$/.test(path);
  const isInLongList = (path: string): boolean =>
    columns.has(path.replace(/\[\d+\]$/, ITEM_OF_LONG_LIST)) && path.endsWith(']');
  const changes = (values: readonly (number | null)[]): boolean => new Set(values).add(null).size > 2;
  return [...columns]
    .filter(([path, values]) => !isTime(path) && !isInLongList(path) && changes(values))
    .map(([path]) => path);
}

const defaults = new WeakMap<readonly TopicTraffic[], Plotted[]>();

/** What is plotted until the reader chooses: the first numbers of each topic that change. */
export function defaultPlots(topics: readonly TopicTraffic[]): Plotted[] {
  if (defaults.has(topics)) return defaults.get(topics)!;
  const ofTopic = (topic: TopicTraffic): Plotted[] =>
    changingFields(topic)
      .slice(0, BY_DEFAULT.ofATopic)
      .map((path) => ({ topic: topicKey(topic), path }));
  defaults.set(topics, topics.flatMap(ofTopic).slice(0, BY_DEFAULT.inAll));
  return defaults.get(topics)!;
}
