import type { Sample, TopicTraffic } from '../../../protocol/evidence.js';
import { button, element, formatCount, picture, pressed, svg, withTooltip } from './elements.js';
import { keyed } from './patch.js';
import { nearestSample, topicKey, type Actions, type Scene } from './scene.js';
import { lane, track, type TimeAxis } from './time-axis.js';

/** As in timeline.css, with a gap. */
const FRAME_PIXELS = 58;
/** With less than this, a rate would be a guess. */
const FOR_A_RATE = { messages: 5, seconds: 0.2 };

function tally({ received, sent, bursts }: TopicTraffic): string {
  const counts = [received > 0 && `${formatCount(received)} in`, sent > 0 && `${formatCount(sent)} sent`];
  const seconds = (bursts.at(-1)?.[1] ?? 0) - (bursts[0]?.[0] ?? 0);
  const hasRate = received + sent >= FOR_A_RATE.messages && seconds >= FOR_A_RATE.seconds;
  const rate = hasRate && `${formatCount(Number(((received + sent - 1) / seconds).toPrecision(2)))} Hz`;
  return [...counts, rate].filter(Boolean).join(', ');
}

/** A stroke for each message, or a band where they have been joined. One path draws thousands of them. */
function strokes({ bursts }: TopicTraffic, axis: TimeAxis): Element {
  const xOf = (time: number): string => (1000 * axis.fractionOf(time)).toFixed(1);
  const shapes = bursts
    .filter(([from, to]) => axis.shows(from, to))
    .map(([from, to]) => `M${xOf(from)} 0V1H${xOf(to)}V0Z`);
  const path = svg('path', { d: [...new Set(shapes)].join('') });
  return svg('svg', { class: 'strokes', viewBox: '0 0 1000 1', preserveAspectRatio: 'none' }, path);
}

/** As many of a topic's pictures as fit side by side, each beginning at its time unless the track ends too soon. */
function filmstrip(topic: TopicTraffic, axis: TimeAxis, trackPixels: number, actions: Actions): HTMLElement[] {
  const frames: HTMLElement[] = [];
  let freeFrom = 0;
  for (const sample of topic.samples) {
    const left = Math.max(Math.min(axis.fractionOf(sample.time) * trackPixels, trackPixels - FRAME_PIXELS), 0);
    if (!sample.picture || !axis.shows(sample.time) || left < freeFrom) continue;
    freeFrom = left + FRAME_PIXELS;
    const image = picture(sample.picture, `${topic.topic} at ${sample.time.toFixed(3)} s`);
    const frame = button('frame', () => actions.showMessage(topic, sample), image);
    frame.style.left = `${left}px`;
    frames.push(keyed(String(sample.number), frame));
  }
  return frames;
}

export function topicLane(topic: TopicTraffic, scene: Scene, trackPixels: number, actions: Actions): HTMLElement {
  const { axis, message } = scene;
  const isOpen = message?.topic === topic;
  const shown: Sample | undefined = isOpen ? message.sample : undefined;
  const hasPictures = topic.samples.some((sample) => sample.picture);
  const items = track(axis, (time) => actions.showMessage(topic, nearestSample(topic, time)), [
    strokes(topic, axis),
    ...filmstrip(topic, axis, trackPixels, actions),
    shown && axis.place(element('div', 'shown'), shown.time),
  ]);
  const name = button('label', () => actions.showMessage(topic), element('bdi', '', topic.topic));
  const label = pressed(isOpen, withTooltip(name, `${topic.topic}\n${topic.messageType}`));
  const classes = ['topic', topic.sent > 0 ? 'sent' : 'received', hasPictures ? 'film' : ''].join(' ');
  return keyed(`topic ${topicKey(topic)}`, lane(classes, label, items, tally(topic)));
}
