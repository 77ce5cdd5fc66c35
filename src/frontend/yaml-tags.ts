import type { Source } from '../launch/input/source.js';
import { isNull, type Tag, type Value } from './tree.js';

/** The keys that stand for what XML writes as tags inside a tag. */
const NESTED = [
  'arg',
  'let',
  'choice',
  'keep',
  'env',
  'param',
  'remap',
  'extra_arg',
  'composable_node',
  'composable_lifecycle_node',
];

function toTag(name: string, body: Value, line: number, source: Source): Tag {
  const attributes = new Map<string, Value>();
  const tag = { name, line, syntax: 'yaml', attributes } as const;
  if (body.kind === 'list') return { ...tag, children: toActions(body, source) };
  if (body.kind === 'scalar') return { ...tag, children: [], content: isNull(body) ? undefined : body };
  const children: Tag[] = [];
  for (const [key, value] of body.entries) {
    if (key === 'children') children.push(...toActions(value, source));
    else if (!NESTED.includes(key)) attributes.set(key, value);
    else children.push(...toInnerTags(key, value, source));
  }
  return { ...tag, children };
}

function toInnerTags(name: string, value: Value, source: Source): Tag[] {
  if (isNull(value)) return [];
  const bodies = value.kind === 'list' ? value.items : [value];
  return bodies.map((body) => toTag(name, body, body.line, source));
}

function toActions(list: Value, source: Source): Tag[] {
  if (isNull(list)) return [];
  if (list.kind !== 'list') {
    throw source.error(list.line, "Actions must be a list. Begin each with '- ', as in '- node:'.");
  }
  return list.items.map((item) => {
    const [first, second] = item.kind === 'mapping' ? item.entries : [];
    if (!first) {
      throw source.error(item.line, "An action must be a name and a colon, as in '- node:', with its settings below.");
    }
    const [name, body] = first;
    if (second) {
      const [other, { line }] = second;
      const remedy = "Indent it further if it is a setting, or begin it with '- ' if it is an action.";
      throw source.error(line, `An action has one name, but '${other}' stands beside '${name}'. ${remedy}`);
    }
    return toTag(name, body, item.line, source);
  });
}

/** In YAML the last of a repeated key counts, so all files but the last would be left out in silence. */
export function refuseJoinedFiles(document: Value, source: Source): void {
  const [, second] = document.kind === 'mapping' ? document.pairs.filter(({ key }) => key.text === 'launch') : [];
  if (!second) return;
  const remedy = 'Only node lists can be joined. Name the files on the command line, or include them from one.';
  throw source.error(second.key.line, `A second launch file begins here. ${remedy}`);
}

/** Gives a YAML launch file the shape of an XML one. */
export function yamlRoot(document: Value, source: Source): Tag {
  const entries = document.kind === 'mapping' ? document.entries : new Map<string, Value>();
  const body = entries.get('launch');
  if (!body) {
    const hint = source.text.includes('ros__parameters')
      ? " This looks like a parameter file: give it to a node's parameters."
      : '';
    throw source.error(document.line, `A YAML launch file must begin with 'launch:', or be a list of nodes.${hint}`);
  }
  const [key, value] = [...entries].find(([name]) => name !== 'launch') ?? [];
  if (value) {
    throw source.error(
      value.line,
      `'launch' must be the only key at the top, but there is also '${key}'. Indent it under 'launch:'.`,
    );
  }
  const root = toTag('launch', body, body.line, source);
  return body.kind === 'scalar' ? { ...root, children: toActions(body, source) } : root;
}
