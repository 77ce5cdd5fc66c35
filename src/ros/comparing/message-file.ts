import { CallSite } from '../../launch/input/call-site.js';
import { LaunchError } from '../../launch/input/errors.js';
import { checkValue, FILE } from '../../launch/input/options.js';
import { Source } from '../../launch/input/source.js';
import { isJson, readYamlDocuments } from '../../launch/input/yaml-reader.js';
import type { WrittenScalar, YamlList, YamlMapping, YamlScalar, YamlValue } from '../../launch/input/yaml-tree.js';
import { shortPath } from '../../text/source-location.js';
import type { Message } from '../messages/definition.js';
import { defineList } from '../messages/lazy-lists.js';
import { fieldPath } from '../messages/refusals.js';
import type { Untyped } from '../messages/typing.js';
import { abridgementIn, isMessageInfo, withoutNotices } from './echo-text.js';
import { NumberRuns } from './number-runs.js';
import { scalarValue } from './scalar-values.js';

type Node = YamlValue<WrittenScalar>;
type Text = Pick<Source, 'text' | 'error' | 'syntaxError'>;

const NO_MESSAGE =
  'This is not a message, which is a mapping of fields. ros2 topic echo prints none with --csv or --raw, ' +
  'or with --field for a number, a string or a list: echo the message that holds the field.';

/** What `<<` merges in stands before the mapping, and may be overridden. */
function repeatedKey({ pairs, entries, line }: YamlMapping<WrittenScalar>): YamlScalar<WrittenScalar> | undefined {
  if (pairs.length === entries.size) return undefined;
  const own = pairs.map(({ key }) => key).filter((key) => key.line >= line);
  return own.find((key, index) => own.findIndex(({ text }) => text === key.text) < index);
}

/** Makes the messages of one file. */
class MessageReader {
  constructor(
    private readonly source: Text,
    private readonly isJson: boolean,
    private readonly runs?: NumberRuns,
  ) {}

  read(): Message[] {
    const documents = readYamlDocuments(this.source, (scalar) => scalar);
    const nodes = documents.flatMap((node) => (node.kind === 'list' ? node.items : [node]));
    return nodes.flatMap((node) => {
      if (node.kind !== 'mapping') throw this.source.error(node.line, NO_MESSAGE);
      return isMessageInfo([...node.entries.keys()]) ? [] : [this.#fields(node, '')];
    });
  }

  #value(node: Node, path: string, listPath?: string): unknown {
    if (node.kind === 'mapping') return this.#fields(node, path);
    if (node.kind === 'list') return this.#list(node, path);
    this.#refuseAbridged(node.value, path, listPath);
    return scalarValue(node.value, this.isJson, (why) => this.source.error(node.line, `${path} ${why}`));
  }

  #fields(node: YamlMapping<WrittenScalar>, path: string): Message {
    const repeated = repeatedKey(node);
    if (repeated) {
      const advice = 'If another message begins here, put a line of --- before it.';
      throw this.source.error(repeated.line, `${fieldPath(path, repeated.text)} is given twice. ${advice}`);
    }
    const values = [...node.entries].map(([name, part]) => [name, this.#value(part, fieldPath(path, name))] as const);
    const message: Message = Object.fromEntries(values);
    for (const [name, value] of values) if (value instanceof Uint8Array) defineList(message, name, value);
    return message;
  }

  #list({ items }: YamlList<WrittenScalar>, path: string): unknown[] {
    const values: unknown[] = [];
    for (const item of items) {
      const run = item.kind === 'scalar' ? this.runs?.take(item.value) : undefined;
      if (run) values.push(...run);
      else values.push(this.#value(item, `${path}[${values.length}]`, item === items.at(-1) ? path : undefined));
    }
    return values;
  }

  /** `listPath` is given for the last item of a list. */
  #refuseAbridged({ text, tag, line }: WrittenScalar, path: string, listPath: string | undefined): void {
    const abridgement = this.isJson || tag ? undefined : abridgementIn(text, listPath !== undefined);
    if (!abridgement) return;
    const { ofList, what, remedy } = abridgement;
    throw this.source.error(
      line,
      `${ofList ? listPath : path} was ${what} by ros2 topic echo. Run that ${remedy}. ` +
        'If the text is meant as it stands, put !!str before it.',
    );
  }
}

/** Gives nothing if the text must be read as it is. */
function readCondensed(source: Source, isJsonFile: boolean): Message[] | undefined {
  const runs = new NumberRuns(source.text);
  const condensed: Text = {
    text: runs.text,
    error: (line, message) => source.error(runs.originalLine(line), message),
    syntaxError: (line, message) => source.syntaxError(runs.originalLine(line), message),
  };
  const messages = new MessageReader(condensed, isJsonFile, runs).read();
  return runs.allTaken ? messages : undefined;
}

/** The one or more messages of a file. */
export function readMessageFile(path: string): Message[] {
  const { text } = Source.ofFile(path, 'message file');
  const isJsonFile = /\.json$/i.test(path) || isJson(text);
  // JSON may be indented with tabs, and has none inside its strings.
  const source = new Source(isJsonFile ? text.replaceAll('\t', ' ') : withoutNotices(text), path);
  const messages = readCondensed(source, isJsonFile) ?? new MessageReader(source, isJsonFile).read();
  if (messages.length === 0) throw new LaunchError(`${shortPath(path)} holds no message.`);
  return messages;
}

/**
 * Reads every message of a file: YAML as `ros2 topic echo --full-length` prints it, or a JSON list. A relative path
 * starts at the calling file.
 */
export function messagesFromFile<T = Untyped>(path: string | URL): T[] {
  return readMessageFile(new CallSite().resolve(checkValue('messagesFromFile', 'the path', path, FILE))) as T[];
}

/**
 * Reads a message, to publish or to compare with: YAML as `ros2 topic echo --once --full-length` prints it, or JSON.
 * A relative path starts at the calling file.
 */
export function messageFromFile<T = Untyped>(path: string | URL): NoInfer<T> {
  const file = new CallSite().resolve(checkValue('messageFromFile', 'the path', path, FILE));
  const messages = readMessageFile(file);
  if (messages.length === 1) return messages[0] as T;
  throw new LaunchError(
    `${shortPath(file)} holds ${messages.length} messages. ` +
      'Read them with messagesFromFile, or run ros2 topic echo with --once.',
  );
}
