import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { nearNames } from '../../../text/nearest-name.js';
import { shortPath } from '../../../text/source-location.js';
import { absoluteName } from '../../workspace/names.js';
import { explainNode } from '../network/graph.js';
import type { Deadline, Network } from '../network/network.js';
import { readInterfaceFile, type RequiredTopic } from './interface-file.js';

const SIDES = { subscriber: 'input', publisher: 'output' } as const;

/** A row for each topic that the node lacks, or has with another type. */
function faultsOf({ driver }: Network, node: string, topics: readonly RequiredTopic[]): string[][] {
  const actual = {
    subscriber: driver.topics({ node, role: 'subscriber' }),
    publisher: driver.topics({ node, role: 'publisher' }),
  };
  return topics.flatMap(({ role, name: written, type }) => {
    const name = absoluteName(written.replace(/^~/, node), 'topic', node.slice(0, node.lastIndexOf('/')) || '/');
    const types = actual[role].get(name);
    if (types?.includes(type)) return [];
    const opposite = role === 'publisher' ? 'subscriber' : 'publisher';
    const names = [...actual[role].keys()];
    const near = names.find((each) => each.endsWith(name.slice(name.lastIndexOf('/')))) ?? nearNames(name, names)[0];
    const hint = actual[opposite].has(name) ? ` (it is an ${SIDES[opposite]})` : near ? ` (it has ${near})` : '';
    return [[SIDES[role], name, type, types ? `mistyped: ${types.join(', ')}` : `missing${hint}`]];
  });
}

function table(rows: readonly string[][]): string {
  const widths = rows[0]!.map((_cell, column) => Math.max(...rows.map((row) => row[column]!.length)));
  return rows
    .map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column]!)).join('  ')}`.trimEnd())
    .join('\n');
}

export async function assertInterface(
  network: Network,
  file: string | URL,
  node: string | undefined,
  deadline: Deadline,
): Promise<void> {
  const path = resolve(network.launch.host.cwd, file instanceof URL ? fileURLToPath(file) : file);
  const topics = readInterfaceFile(path);
  const closest = (): { name: string; faults: string[][] } | undefined =>
    network
      .otherNodes()
      .filter((name) => (node ?? name) === name)
      .map((name) => ({ name, faults: faultsOf(network, name, topics) }))
      .sort((a, b) => a.faults.length - b.faults.length)[0];
  await network.until(
    () => closest()?.faults.length === 0 || undefined,
    deadline,
    (when) => {
      const found = closest();
      if (!found) {
        return `No node to hold ${shortPath(path)} against appeared ${when}.${node ? explainNode(network, node) : ''}`;
      }
      return `${found.name} did not show the interface in ${shortPath(path)} ${when}:\n${table([['side', 'topic', 'expected type', 'fault'], ...found.faults])}`;
    },
  );
}
