import type { Graph, GraphTopic } from '../../../protocol/evidence.js';
import { button, element, pressed, svg, withTooltip, type Child } from './elements.js';
import { layOut, type Layout } from './graph-layout.js';

/** As in graph.css. */
const ROW_PIXELS = 32;

/** What a click in the drawing does. */
interface GraphChoices {
  /** The node whose lines stand out. */
  readonly chosen?: string | undefined;
  chooseNode(node: string): void;
  /** Gives nothing for a topic that has nothing to open. */
  openerOf(topic: GraphTopic): (() => void) | undefined;
}

const nameOf = (node: string, { testNode }: Graph): string => (node === testNode ? 'the test' : node);

function inRow(item: HTMLElement, row: number, before: number | undefined): HTMLElement {
  item.style.marginTop = `${(row - (before ?? -1) - 1) * ROW_PIXELS}px`;
  return item;
}

/** A column of boxes, in order of their rows. */
function column<T>(rows: ReadonlyMap<T, number>, box: (item: T) => HTMLElement): HTMLElement {
  const all = [...rows];
  return element(
    'div',
    'column',
    all.map(([item, row], index) => inRow(box(item), row, all[index - 1]?.[1])),
  );
}

/** What a reader should see first: who has gone, and who cannot hear whom. */
export function faultsOf(graph: Graph): HTMLElement[] {
  const silences = graph.silent.map(({ node, cause }) => element('p', '', `${node} has not answered since ${cause}.`));
  const mismatches = graph.topics.flatMap(({ name, clashes }) =>
    clashes.map(({ publisher, subscriber, why }) =>
      element(
        'p',
        '',
        `${name} does not get from ${nameOf(publisher, graph)} to ${nameOf(subscriber, graph)}: ${why}.`,
      ),
    ),
  );
  return [...silences, ...mismatches];
}

function nodeBox(node: string, graph: Graph, choices: GraphChoices): HTMLElement {
  const isSilent = graph.silent.some((each) => each.node === node);
  const classes = ['box node', node === graph.testNode && 'own', isSilent && 'silent'].filter(Boolean).join(' ');
  const box = button(classes, () => choices.chooseNode(node), nameOf(node, graph));
  return pressed(node === choices.chosen, withTooltip(box, node));
}

function topicBox({ name, types, publishers, subscribers }: GraphTopic, open: (() => void) | undefined): HTMLElement {
  const lack = publishers.length === 0 ? 'no publisher' : 'no subscriber';
  const hasBoth = publishers.length > 0 && subscribers.length > 0;
  const content: Child[] = [name, !hasBoth && element('span', 'lack', lack)];
  const classes = `box topic-box ${publishers.length === 0 ? 'starved' : ''}`;
  const box = open ? button(classes, open, ...content) : element('span', classes, content);
  return withTooltip(box, [name, ...types].join('\n'));
}

function lines(layout: Layout, role: 'publishers' | 'subscribers', chosen: string | undefined): Element {
  const middleOf = (row: number): number => (row + 0.5) * ROW_PIXELS;
  const paths = [...layout.topics].flatMap(([topic, topicRow]) =>
    topic[role].map((node) => {
      const rows = [layout[role].get(node)!, topicRow];
      const [from, to] = (role === 'publishers' ? rows : rows.reverse()).map(middleOf);
      const isDeaf = role === 'subscribers' && topic.clashes.some(({ subscriber }) => subscriber === node);
      const classes = [isDeaf && 'clash', chosen === node && 'chosen'].filter(Boolean).join(' ');
      return svg('path', { class: classes, d: `M0 ${from}C50 ${from} 50 ${to} 100 ${to}` });
    }),
  );
  const height = layout.rows * ROW_PIXELS;
  return svg('svg', { class: 'lines', height, viewBox: `0 0 100 ${height}`, preserveAspectRatio: 'none' }, ...paths);
}

/** The content of an element of the class `graph`. */
export function graphDrawing(graph: Graph, choices: GraphChoices): Child[] {
  const layout = layOut(graph);
  const faults = faultsOf(graph);
  const boxOf = (node: string): HTMLElement => nodeBox(node, graph, choices);
  const others = layout.others.filter((node) => node !== graph.testNode);
  const drawing = element('div', 'drawing', [
    ...['Publishers', '', 'Topics', '', 'Subscribers'].map((text) => element('span', 'hint', text)),
    column(layout.publishers, boxOf),
    lines(layout, 'publishers', choices.chosen),
    column(layout.topics, (topic) => topicBox(topic, choices.openerOf(topic))),
    lines(layout, 'subscribers', choices.chosen),
    column(layout.subscribers, boxOf),
  ]);
  return [
    faults.length > 0 && element('div', 'banner failed clashes', faults),
    layout.rows > 0 ? drawing : element('p', 'empty', 'The test node saw no topic.'),
    others.length > 0 && element('div', 'others', element('span', 'hint', 'With no topic'), others.map(boxOf)),
    graph.omitted > 0 && element('p', 'hint', `${graph.omitted} more nodes and topics are left out.`),
  ];
}
