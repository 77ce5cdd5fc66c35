/** Characters that all uses of a file's own entities may add up to. */
const MOST_ENTITY_TEXT = 1_000_000;

const DECLARATION = /<!ENTITY\s+(%\s+)?([^\s"']+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)/g;
const REFERENCE = /&(#x?)?([^;&\s]+);/g;
const COMMENT = /<!--[^]*?-->/g;

/** Gives the entities that a DOCTYPE declares to `entities`. Nothing outside the text is ever read. */
export function declareEntities(
  doctype: string,
  entities: Record<string, string>,
  refuse: (message: string) => never,
): void {
  const expanding = new Set<string>();
  let spent = 0;

  const resolve = (_all: string, numeric: string | undefined, name: string): string => {
    if (numeric) return String.fromCodePoint(Number.parseInt(name, numeric === '#x' ? 16 : 10));
    return entities[name] ?? refuse(`The entity '${name}' is not declared.`);
  };

  const expand = (name: string, text: string): string => {
    spent += text.length + 1;
    if (expanding.has(name)) refuse(`The entity '${name}' contains itself.`);
    if (spent > MOST_ENTITY_TEXT) {
      refuse(`Entities expand to more than the limit of ${MOST_ENTITY_TEXT} characters. Use <let> for repeated text.`);
    }
    if (text.includes('<')) refuse(`The entity '${name}' holds tags, which an entity cannot do here. Use <include>.`);
    expanding.add(name);
    const expanded = text.replace(REFERENCE, resolve);
    expanding.delete(name);
    return expanded;
  };

  for (const [, isParameter, name = '', double, single] of doctype.replace(COMMENT, '').matchAll(DECLARATION)) {
    const text = double ?? single;
    if (text === undefined) {
      const remedy = 'Use <include>, or $(file-content path).';
      refuse(`The entity '${name}' is external, and external entities are never read. ${remedy}`);
    }
    if (!isParameter && !(name in entities)) Object.defineProperty(entities, name, { get: () => expand(name, text) });
  }
}
