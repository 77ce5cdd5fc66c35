// What a worker tells of a launch for the HTML page: messages, the graph, and the use of CPU and memory.
// This file needs nothing of Node, since it is compiled for the browser too.
import type { Reading, Usage } from '../process/usage.js';

/** Stands for what JSON cannot hold or what was left out, such as `NaN` or `680 more`. No ROS field is named `$`. */
export interface Remark {
  readonly $: string;
}

/** A message, or a part of one, cut to a size that a reader can take in. */
export type Shown = string | number | boolean | Remark | readonly Shown[] | { readonly [field: string]: Shown };

export interface Sample {
  readonly time: number;
  /** Its place among all the messages that were seen on its topic, from 1. */
  readonly number: number;
  readonly bytes: number;
  /** The test sent it. */
  readonly sent?: true;
  /** A remark if it could not be read. */
  readonly fields: Shown;
  /** A thumbnail, as a `data:` URL. */
  readonly picture?: string;
}

/** Messages that came one after the other. The longest silences of a topic lie between its bursts. */
export type Burst = readonly [from: number, to: number, count: number];

/** Every message of a topic is counted, and some are kept as samples. */
export interface TopicTraffic {
  readonly topic: string;
  readonly messageType: string;
  readonly received: number;
  readonly sent: number;
  readonly bursts: readonly Burst[];
  readonly samples: readonly Sample[];
}

export interface GraphTopic {
  readonly name: string;
  readonly types: readonly string[];
  readonly publishers: readonly string[];
  readonly subscribers: readonly string[];
  /** The pairs that cannot hear each other. */
  readonly clashes: readonly { readonly publisher: string; readonly subscriber: string; readonly why: string }[];
}

export interface Graph {
  readonly time: number;
  /** It was taken because a test or the launch failed. */
  readonly atFailure: boolean;
  readonly nodes: readonly string[];
  /** The one of `nodes` that stands for the test. */
  readonly testNode: string;
  /** Those of `nodes` that seem to have died with a process. The cause is such as `talker-1 exited with code 1`. */
  readonly silent: readonly { readonly node: string; readonly cause: string }[];
  readonly topics: readonly GraphTopic[];
  /** How many nodes and topics did not fit. */
  readonly omitted: number;
}

/** Each belongs to the launch that is running, and tells what is new since the last of its kind. */
export type EvidenceEvent =
  | ({ readonly type: 'traffic' } & TopicTraffic)
  | { readonly type: 'graph'; readonly graph: Graph }
  | { readonly type: 'usage'; readonly process: string; readonly reading: Reading; readonly total: Usage };

export function isRemark(value: Shown): value is Remark {
  return typeof value === 'object' && '$' in value;
}

/** Calls `visit` for each single value in a message, with a path such as `poses[0].x`. */
export function forEachValue(
  shown: Shown,
  visit: (path: string, value: string | number | boolean) => void,
  path = '',
): void {
  if (typeof shown !== 'object') visit(path, shown);
  else if (Array.isArray(shown)) shown.forEach((item: Shown, index) => forEachValue(item, visit, `${path}[${index}]`));
  else if (!isRemark(shown)) {
    for (const [name, field] of Object.entries(shown)) forEachValue(field, visit, path ? `${path}.${name}` : name);
  }
}
