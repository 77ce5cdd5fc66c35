import type { ReadyKind } from '../launch/ready/ready-condition.js';

export const ROS_READY_KINDS: Readonly<Record<string, ReadyKind>> = {};
