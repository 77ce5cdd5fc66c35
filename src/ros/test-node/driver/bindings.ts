// rclnodejs writes the bindings of a type to disk once, and goes on using them after the type has changed,
// which corrupts memory. So they are made here, in memory, from its template and the installed definition:
// they cannot be stale, and parallel workers have no file to fight over.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import { UsageError } from '../../../launch/input/errors.js';
import { isPrimitive, type Definitions, type Field } from '../../messages/definition.js';
import { TEMPLATE } from './copies.js';
import type { Binding, Library } from './library.js';
import { innerName, translatorFor, type Translator } from './translator.js';

/** The types whose classes rclnodejs uses by itself, and which must therefore be its own. */
const BUILT_IN =
  /^(?:(?:action_msgs|unique_identifier_msgs|builtin_interfaces)\/|std_msgs\/msg\/(?:Bool|Byte|String|U?Int\d+|Float\d+)$)/;

/** The template tells types apart by their last name alone, and takes any `String` or `Bool` for a primitive. */
const aliasOf = (type: string): string => `${type.replaceAll('/', '$')}$`;

function fieldSpec(owner: string, { name, type, list, default: value }: Field): object {
  if (type === 'wstring' || type === 'wchar' || type === 'long double') {
    throw new UsageError(`${owner} has a ${type} field, ${name}, which rclnodejs cannot send or receive.`);
  }
  const primitive = isPrimitive(type);
  // The template would read a char above 127 as negative.
  const unsigned = type === 'char' ? 'uint8' : type;
  return {
    name: innerName(name),
    default_value: typeof value === 'boolean' || Number.isFinite(value) ? value : null,
    type: {
      isArray: Boolean(list),
      arraySize: list?.length ?? list?.bound ?? null,
      isUpperBound: list?.bound !== undefined,
      isDynamicArray: Boolean(list) && list?.length === undefined,
      isFixedSizeArray: list?.length !== undefined,
      pkgName: primitive ? null : type.split('/')[0],
      type: primitive ? unsigned : aliasOf(type),
      stringUpperBound: null,
      isPrimitiveType: primitive,
    },
  };
}

interface Wrapper {
  readonly refObjectType: new (fields: object) => object;
  readonly prototype: {
    _refObject: object;
    deserialize(struct: object): void;
    copyRefObject(struct: { toObject(): object }): void;
  };
}

/** Inside another message, the template reads a fixed array of these as a sequence, and throws. */
function isMisreadWhenNested({ type, list }: Field): boolean {
  return list?.length !== undefined && /^(?:bool|string|u?int64)$/.test(type);
}

function repairNestedReading({ prototype, refObjectType: Struct }: Wrapper): void {
  prototype.copyRefObject = function (struct) {
    this._refObject = new Struct(struct.toObject());
    this.deserialize(struct);
  };
}

export class Bindings {
  readonly #made = new Map<string, Binding>();
  readonly #require: NodeJS.Require;

  constructor(
    private readonly library: Library,
    private readonly root: string,
    private readonly fields: Definitions,
  ) {
    this.#require = createRequire(join(root, 'generated/any/index.js'));
  }

  /** For a topic that carries bytes, rclnodejs needs only the name of the type. */
  named(type: string): Binding {
    return this.#composite(type, {});
  }

  message(type: string): Binding {
    return this.#once(type, () => this.#compile(type));
  }

  service(type: string): Binding {
    return this.#once(type, () =>
      this.#composite(type, { Request: this.message(`${type}_Request`), Response: this.message(`${type}_Response`) }),
    );
  }

  action(type: string): Binding {
    return this.#once(type, () =>
      this.#composite(type, {
        Goal: this.message(`${type}_Goal`),
        Result: this.message(`${type}_Result`),
        Feedback: this.message(`${type}_Feedback`),
        impl: {
          SendGoalService: this.service(`${type}_SendGoal`),
          GetResultService: this.service(`${type}_GetResult`),
          FeedbackMessage: this.message(`${type}_FeedbackMessage`),
          CancelGoal: this.service('action_msgs/srv/CancelGoal'),
          GoalStatusArray: this.message('action_msgs/msg/GoalStatusArray'),
        },
      }),
    );
  }

  #once(type: string, make: () => Binding): Binding {
    if (!this.#made.has(type)) {
      const binding = BUILT_IN.test(type) ? this.library.require(type) : make();
      this.#made.set(type, binding);
    }
    return this.#made.get(type)!;
  }

  #identity(type: string): { pkgName: string; subFolder: string; interfaceName: string } {
    const [pkgName, subFolder, interfaceName] = type.split('/') as [string, string, string];
    return { pkgName, subFolder, interfaceName };
  }

  #composite(type: string, parts: object): Binding {
    return Object.assign(class {}, parts, { type: () => this.#identity(type) });
  }

  #compile(type: string): Binding {
    const messageInfo = this.#identity(type);
    const spec = {
      constants: [],
      fields: this.fields(type).map((field) => fieldSpec(type, field)),
      baseType: { pkgName: messageInfo.pkgName, type: aliasOf(type), stringUpperBound: null, isPrimitiveType: false },
      msgName: aliasOf(type),
    };
    const template = this.#require(join(this.root, TEMPLATE)) as (data: object) => string;
    const module = { exports: {} };
    const source = template({ messageInfo, spec, json: JSON.stringify(spec) });
    const load = compileFunction(source, ['require', 'module']);
    load((path: string) => this.#requireFor(type, path), module);
    if (this.fields(type).some(isMisreadWhenNested)) repairNestedReading(module.exports as Wrapper);
    return module.exports;
  }

  /** Stands in for `require` in the binding of `owner`. */
  #requireFor(owner: string, path: string): unknown {
    const alias = /__msg__([\w$]+)\$\.js$/.exec(path)?.[1];
    if (alias) return this.message(alias.replaceAll('$', '/'));
    const loaded: unknown = this.#require(path);
    return path.includes('message_translator') ? translatorFor(this.fields, owner, loaded as Translator) : loaded;
  }
}
