input_topics:
  - name: /parameter_events
    type: rcl_interfaces/msg/ParameterEvent
output_topics:
  - name: chatter
    type: std_msgs/msg/String
