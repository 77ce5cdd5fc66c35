import { LaunchError, UsageError } from '../../launch/input/errors.js';
import { show } from '../../launch/input/options.js';

const TOKEN = /^[A-Za-z_]\w*$/;
const TOKEN_RULE = 'must be letters, digits and underscores, and not begin with a digit.';

function hasValidParts(relativeName: string): boolean {
  return relativeName.split('/').every((token) => TOKEN.test(token));
}

/** With a slash at the start, and none at the end. */
function normalized(namespace: string): string {
  const trimmed = namespace.replace(/\/+$/, '');
  return trimmed.startsWith('/') ? trimmed : `/${trimmed}`;
}

/** Puts a namespace under another, unless it is absolute. The result is absolute, if there is one. */
export function joinNamespace(base: string | undefined, namespace: string | undefined): string | undefined {
  if (namespace === undefined) return base === undefined ? undefined : normalized(base);
  const standsAlone = !base || base === '/' || namespace.startsWith('/');
  return normalized(standsAlone ? namespace : `${base}/${namespace}`);
}

export function checkNamespace(namespace: string): string {
  if (namespace === '/' || hasValidParts(namespace.slice(1))) return namespace;
  throw new LaunchError(`${show(namespace)} is not a valid ROS namespace. Each part between slashes ${TOKEN_RULE}`);
}

export function checkNodeName(name: string): string {
  if (TOKEN.test(name)) return name;
  const hint = name.includes('/') ? ' Give the namespace separately.' : '';
  throw new LaunchError(`${show(name)} is not a valid ROS node name. It ${TOKEN_RULE}${hint}`);
}

/** The full name of a topic, service, action or node. A relative name starts at `namespace`. */
export function absoluteName(name: unknown, kind: string, namespace = '/'): string {
  if (typeof name === 'string' && hasValidParts(name.replace(/^\//, ''))) return joinNamespace(namespace, name)!;
  const hint = String(name).startsWith('~') ? " Write the node's name in place of ~." : '';
  throw new UsageError(`${show(name)} is not a valid ${kind} name. Each part between slashes ${TOKEN_RULE}${hint}`);
}
