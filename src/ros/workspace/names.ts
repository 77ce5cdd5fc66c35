import { LaunchError, UsageError } from '../../launch/input/errors.js';
import { show } from '../../launch/input/options.js';

const TOKEN = /^[A-Za-z_]\w*$/;

/** Puts a namespace under another, unless it is absolute. The result is absolute, if there is one. */
export function joinNamespace(base: string | undefined, namespace: string | undefined): string | undefined {
  if (base === undefined && namespace === undefined) return undefined;
  const joined =
    namespace === undefined
      ? base!
      : !base || namespace.startsWith('/')
        ? namespace
        : `${base === '/' ? '' : base}/${namespace}`;
  const trimmed = joined.replace(/\/+$/, '');
  return trimmed.startsWith('/') ? trimmed : `/${trimmed}`;
}

export function checkNamespace(namespace: string): string {
  if (
    namespace === '/' ||
    namespace
      .slice(1)
      .split('/')
      .every((token) => TOKEN.test(token))
  ) {
    return namespace;
  }
  throw new LaunchError(
    `${show(namespace)} is not a valid ROS namespace. Each part between slashes must be letters, digits and underscores, and not begin with a digit.`,
  );
}

export function checkNodeName(name: string): string {
  if (TOKEN.test(name)) return name;
  const hint = name.includes('/') ? ' Give the namespace separately.' : '';
  throw new LaunchError(
    `${show(name)} is not a valid ROS node name. It must be letters, digits and underscores, and not begin with a digit.${hint}`,
  );
}

/** The full name of a topic, service, action or node. A relative name starts at `namespace`. */
export function absoluteName(name: unknown, kind: string, namespace = '/'): string {
  if (
    typeof name === 'string' &&
    name
      .replace(/^\//, '')
      .split('/')
      .every((token) => TOKEN.test(token))
  ) {
    return joinNamespace(namespace, name)!;
  }
  const hint = String(name).startsWith('~') ? " Write the node's name in place of ~." : '';
  throw new UsageError(
    `${show(name)} is not a valid ${kind} name. Each part between slashes must be letters, digits and underscores, and not begin with a digit.${hint}`,
  );
}
