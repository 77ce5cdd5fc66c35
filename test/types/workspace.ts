import { workspaceFiles } from '../support/workspace.js';

/** A workspace in the folder `install`, with a field of every kind. */
export const WORKSPACE = workspaceFiles('install', {
  'builtin_interfaces/msg/Time': 'struct Time { int32 sec; uint32 nanosec; };',
  'builtin_interfaces/msg/Duration': 'struct Duration { int32 sec; uint32 nanosec; };',
  'bot/msg/Header': 'struct Header { builtin_interfaces::msg::Time stamp; string frame_id; };',
  'bot/msg/Vector': 'struct Vector { double x, y; };',
  'bot/msg/Twist': `struct Twist {
    @verbatim (language="comment", text="Ahead */ or back") @unit (value="m/s") bot::msg::Vector linear;
    bot::msg::Vector angular; };`,
  'bot/msg/Text': 'struct Text { string data; };',
  'bot/msg/Empty': 'struct Empty { uint8 structure_needs_at_least_one_member; };',
  'bot/msg/Odd': 'struct Odd { int8 constructor; string name; };',
  'bot/msg/Image': `struct Image { bot::msg::Header header; uint32 height, width, step; string encoding;
    uint8 is_bigendian; sequence<uint8> data; };`,
  'bot/msg/Scan': `
    module Scan_Constants { const uint8 OK = 0; const uint8 DIRTY = 1; const string FRAME = "laser";
      const uint64 ALL = 18446744073709551615; const int64 FEW = 3; const float STEP = 0.1; };
    struct Scan { bot::msg::Header header; uint8 status; boolean valid; int64 count; sequence<uint8> data;
      float ranges[2]; sequence<int64> ids; sequence<string> names; sequence<bot::msg::Vector> points;
      builtin_interfaces::msg::Duration age; };`,
  'bot/srv/Add': `struct Add_Request { int32 a, b; };
    module Add_Response_Constants { const int32 OVERFLOW = -1; };
    struct Add_Response { int32 sum; bot::msg::Header header; };`,
  'bot/action/Drive': `struct Drive_Goal { double metres; };
    module Drive_Result_Constants { const uint8 BLOCKED = 2; };
    struct Drive_Result { uint8 code; }; struct Drive_Feedback { double left; };`,
});
