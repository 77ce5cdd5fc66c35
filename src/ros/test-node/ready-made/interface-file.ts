import { messageOf } from '../../../launch/input/errors.js';
import { YamlFile } from '../../../launch/input/yaml-file.js';
import { didYouMean } from '../../../text/nearest-name.js';
import { fullTypeName } from '../../messages/definition.js';
import { absoluteName } from '../../workspace/names.js';
import type { Role } from '../driver/driver.js';

/** One topic that a node must have. */
export interface RequiredTopic {
  readonly role: Role;
  /** As written: it may be relative, or begin with `~/`. */
  readonly name: string;
  readonly type: string;
}

const ROLES = new Map<string, Role>([
  ['input_topics', 'subscriber'],
  ['output_topics', 'publisher'],
]);
const KEYS = ['name', 'type'];

function readTopic(file: YamlFile, item: unknown, role: Role): RequiredTopic {
  const entries = file.entries(item);
  if (!entries) throw file.error(item, 'Each topic must be a mapping with a name and a type.');
  const [unknown, , place] = entries.find(([key]) => !KEYS.includes(key)) ?? [];
  if (unknown !== undefined) {
    throw file.error(place, `A topic has no key '${unknown}'.${didYouMean(unknown, KEYS)} Its keys are name and type.`);
  }
  const text = (key: string, check: (text: string) => string): string => {
    const [, value] = entries.findLast(([each]) => each === key) ?? [];
    if (!file.yaml.isScalar(value) || !value.value) {
      throw file.error(value ?? item, `This topic needs a ${key}, as text.`);
    }
    try {
      return check(String(value.value));
    } catch (error) {
      throw file.error(value, messageOf(error));
    }
  };
  return {
    role,
    name: text('name', (name) => (absoluteName(name.replace(/^~\//, ''), 'topic'), name)),
    type: text('type', (type) => fullTypeName(type, 'msg')),
  };
}

export function readInterfaceFile(path: string): RequiredTopic[] {
  const file = new YamlFile(path, 'interface file');
  const sections = file.entries(file.root) ?? [];
  const topics = sections.flatMap(([key, list, place]) => {
    const role = ROLES.get(key);
    if (!role) {
      throw file.error(
        place,
        `An interface file has no key '${key}'.${didYouMean(key, ROLES.keys())} Its keys are input_topics and output_topics.`,
      );
    }
    if (file.yaml.isSeq(list)) return list.items.map((item) => readTopic(file, item, role));
    if (list === null || (file.yaml.isScalar(list) && /^(?:|~|null)$/.test(String(list.value ?? '')))) return [];
    throw file.error(list, `${key} must be a list of topics.`);
  });
  if (topics.length === 0) {
    throw file.error(
      file.root,
      'This file lists no topic, so it would test nothing. Give it input_topics, output_topics or both.',
    );
  }
  return topics;
}
