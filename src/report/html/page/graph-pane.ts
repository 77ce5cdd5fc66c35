import type { Graph, GraphTopic } from '../../../protocol/evidence.js';
import { button, element, pressed, svg, verdictOf, withTooltip, type Child } from './elements.js';
import { layOut, type Layout } from './graph-layout.js';
import { patch } from './patch.js';
import type { Actions, Pane, Scene } from './scene.js';

/** As in graph.css. */
const ROW_PIXELS = 32;

/** That of the chosen test's failure until the reader moves the cursor, and then the one that held at the cursor. */
function graphOf({ launch: { graphs }, test, cursor = Infinity }: Scene): Graph {
  const soFar = graphs.filter(({ time }) => time <= cursor);
  const isAtFailure = test && verdictOf(test) === 'failed' && cursor === test.focus;
  const ofFailure = isAtFailure ? soFar.findLast(({ atFailure, time }) => atFailure && time >= test.start) : undefined;
  return ofFailure ?? soFar.at(-1) ?? graphs[0]!;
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

/** What a reader should see first: who cannot hear whom, and why. */
function faultsOf(graph: Graph): HTMLElement[] {
  return graph.topics.flatMap(({ name, clashes }) =>
    clashes.map(({ publisher, subscriber, why }) =>
      element(
        'p',
        '',
        `${name} does not get from ${nameOf(publisher, graph)} to ${nameOf(subscriber, graph)}: ${why}.`,
      ),
    ),
  );
}

/** The nodes and topics as the test node saw them. */
export class GraphPane implements Pane {
  readonly title = 'Graph';
  readonly root = element('div', 'graph scroll');
  readonly tools = element('span', 'muted graph-time');
  /** The node whose lines stand out. */
  #chosen: string | undefined;

  constructor(private readonly actions: Actions) {}

  hasContent({ launch }: Scene): boolean {
    return launch.graphs.length > 0;
  }

  render(scene: Scene): void {
    const graph = graphOf(scene);
    const layout = layOut(graph);
    const faults = faultsOf(graph);
    const nodeBox = (node: string): HTMLElement => this.#nodeBox(node, graph, scene);
    const others = layout.others.filter((node) => node !== graph.testNode);
    const drawing = element('div', 'drawing', [
      ...['Publishers', '', 'Topics', '', 'Subscribers'].map((text) => element('span', 'hint', text)),
      column(layout.publishers, nodeBox),
      this.#lines(layout, 'publishers'),
      column(layout.topics, (topic) => this.#topicBox(topic, scene)),
      this.#lines(layout, 'subscribers'),
      column(layout.subscribers, nodeBox),
    ]);
    patch(this.tools, [`${graph.atFailure ? 'At the failure,' : 'As seen at'} ${graph.time.toFixed(3)} s`]);
    patch(this.root, [
      faults.length > 0 && element('div', 'banner failed clashes', faults),
      layout.rows > 0 ? drawing : element('p', 'empty', 'The test node saw no topic.'),
      others.length > 0 && element('div', 'others', element('span', 'hint', 'With no topic'), others.map(nodeBox)),
      graph.omitted > 0 && element('p', 'hint', `${graph.omitted} more nodes and topics are left out.`),
    ]);
  }

  #nodeBox(node: string, graph: Graph, scene: Scene): HTMLElement {
    const choose = (): void => {
      this.#chosen = this.#chosen === node ? undefined : node;
      this.render(scene);
    };
    const box = button(`box node ${node === graph.testNode ? 'own' : ''}`, choose, nameOf(node, graph));
    return pressed(node === this.#chosen, withTooltip(box, node));
  }

  #topicBox({ name, types, publishers, subscribers }: GraphTopic, { launch }: Scene): HTMLElement {
    const seen = launch.topics.find(({ topic }) => topic === name);
    const lack = publishers.length === 0 ? 'no publisher' : 'no subscriber';
    const hasBoth = publishers.length > 0 && subscribers.length > 0;
    const content: Child[] = [name, !hasBoth && element('span', 'lack', lack)];
    const classes = `box topic-box ${publishers.length === 0 ? 'starved' : ''}`;
    const box = seen
      ? button(classes, () => this.actions.showMessage(seen), ...content)
      : element('span', classes, content);
    return withTooltip(box, [name, ...types].join('\n'));
  }

  #lines(layout: Layout, role: 'publishers' | 'subscribers'): Element {
    const middleOf = (row: number): number => (row + 0.5) * ROW_PIXELS;
    const paths = [...layout.topics].flatMap(([topic, topicRow]) =>
      topic[role].map((node) => {
        const rows = [layout[role].get(node)!, topicRow];
        const [from, to] = (role === 'publishers' ? rows : rows.reverse()).map(middleOf);
        const isDeaf = role === 'subscribers' && topic.clashes.some(({ subscriber }) => subscriber === node);
        const classes = [isDeaf && 'clash', this.#chosen === node && 'chosen'].filter(Boolean).join(' ');
        return svg('path', { class: classes, d: `M0 ${from}C50 ${from} 50 ${to} 100 ${to}` });
      }),
    );
    const height = layout.rows * ROW_PIXELS;
    return svg('svg', { class: 'lines', height, viewBox: `0 0 100 ${height}`, preserveAspectRatio: 'none' }, ...paths);
  }
}
