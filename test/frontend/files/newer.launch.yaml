launch:
  - bool_arg: {name: sim, default: "false"}
  - log_warning: {message: a}
  - for:
      len: "2"
      name: i
      children:
        - executable: {cmd: "stand-in $(path-join robots r$(index i) '$(var sim)')"}
  - for_each:
      values: "{name: a}; {name: b, ns: far}"
      children:
        - lifecycle_node:
            pkg: robot
            exec: driver
            name: $(for-var name)
            namespace: $(for-var ns near)
            autostart: $(var sim)
            param:
              - {name: id, value: $(for-var name)}
