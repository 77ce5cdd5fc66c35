import { rule } from '../../../launch/input/options.js';
import { isTopicName } from '../../bags/selection.js';
import { nameOf, withTypeOf, type TopicName } from '../../messages/typed-names.js';
import type { TopicOptions } from '../network/tap.js';
import type { NamedTopic, TopicChoice } from './topic-set.js';

/** Topics by name, or by a pattern, which also takes in those that appear later. */
export type RecordedTopics = TopicName | RegExp | readonly (TopicName | RegExp)[];

export const RECORDED_TOPICS = rule('a topic or a RegExp, or a list of one or more', (value) => {
  const topics = [value].flat();
  return topics.length > 0 && topics.every((each) => each instanceof RegExp || isTopicName(each));
});

/** `resolve` gives the full name of a topic, with what is known of it. */
export function choiceOf(
  topics: RecordedTopics,
  resolve: (name: string, options: TopicOptions) => NamedTopic,
): TopicChoice {
  const all = [topics].flat();
  const names = all.filter((each): each is TopicName => !(each instanceof RegExp));
  const named = names.map((each) => resolve(nameOf(each), withTypeOf(each)));
  return {
    named: [...new Map(named.map(({ name, type, qos }) => [name, { name, type, qos }])).values()],
    patterns: all.filter((each) => each instanceof RegExp),
  };
}
