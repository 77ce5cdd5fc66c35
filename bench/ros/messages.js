// The messages of the ROS workloads, for the two programs in JavaScript. peer.py builds the same.

const header = () => ({ stamp: { sec: 1, nanosec: 2 }, frame_id: 'base' });
const vector = (x) => ({ x, y: 0.5, z: 0.25 });
const orientation = () => ({ ...vector(0), w: 1 });
const covariance = () => new Array(9).fill(0.01);

export const STREAMS = {
  image: {
    title: '1280×720 rgb8 at 30 Hz',
    type: 'sensor_msgs/msg/Image',
    rate: 30,
    targets: '0.5 × rclpy, 1.5 × the floor, 400 MiB',
    build: () => ({
      header: header(),
      width: 1280,
      height: 720,
      encoding: 'rgb8',
      is_bigendian: 0,
      step: 3 * 1280,
      data: new Uint8Array(3 * 1280 * 720).fill(7),
    }),
  },
  path: {
    title: 'A `Path` of 2,000 poses at 20 Hz',
    type: 'nav_msgs/msg/Path',
    rate: 20,
    targets: '0.2 × rclpy',
    build: () => ({
      header: header(),
      poses: Array.from({ length: 2000 }, (_, index) => ({
        header: header(),
        pose: { position: vector(index + 0.5), orientation: orientation() },
      })),
    }),
  },
  imu: {
    title: '`Imu` at 1 kHz',
    type: 'sensor_msgs/msg/Imu',
    rate: 1000,
    targets: '0.5 × rclpy',
    build: () => ({
      header: header(),
      orientation: orientation(),
      orientation_covariance: covariance(),
      angular_velocity: vector(0.1),
      angular_velocity_covariance: covariance(),
      linear_acceleration: vector(9.8),
      linear_acceleration_covariance: covariance(),
    }),
  },
};

/** Call `count` for each message. After `WARM_UP` seconds it measures for `MEASURE`, and then `result` is set. */
export class Meter {
  static WARM_UP = 2;
  static MEASURE = 5;
  result;
  #first;
  #start;
  #count = 0;

  count() {
    const time = performance.now() / 1000;
    this.#first ??= time;
    if (this.result || time - this.#first < Meter.WARM_UP) return;
    if (this.#start) this.#count++;
    else this.#start = { time, usage: process.cpuUsage() };
    const seconds = time - this.#start.time;
    if (seconds < Meter.MEASURE) return;
    const { user, system } = process.cpuUsage(this.#start.usage);
    const mebibytes = process.resourceUsage().maxRSS / 1024;
    this.result = { milliseconds: (user + system) / 1000 / this.#count, rate: this.#count / seconds, mebibytes };
    console.log(`RESULT ${JSON.stringify(this.result)}`);
  }
}
