launch:
  - arg:
      name: side
      default: left
      choice:
        - value: left
        - value: right
  - let: {name: count, value: "2"}
  - set_env: {name: LT_SIDE, value: $(var side)}
  - group:
      scoped: yes
      children:
        - push_ros_namespace: {namespace: $(var side)}
        - set_parameter: {name: limit, value: "7"}
        - node: &driver
            pkg: robot
            exec: driver
            name: wheel
            param:
              - {name: bool, value: on}
              - {name: letter, value: n}
              - {name: octal, value: 010}
              - {name: float, value: 2.0}
              - {name: text, value: "2.0"}
              - {name: no_point, value: 1e3}
              - {name: late, value: $(var count)}
              - {name: typed, value: $(var count), type: str}
              - {name: floats, value: [1.0, 2.5]}
              - {name: strings, value: [a, "1", $(var side)]}
              - name: pid
                param:
                  - {name: p, value: 1_000}
            remap:
              - {from: cmd, to: $(var side)/cmd}
            env:
              - {name: LT_OWN, value: "1"}
  - group:
      - node:
          <<: *driver
          name: spare
          param: [{from: $(dirname)/parts/plain.yaml}]
  - executable:
      cmd: >-
        stand-in folded
        "$HOME text"
      unless: "false"
  - include:
      file: $(dirname)/parts/child.launch.xml
      arg:
        - {name: given, value: $(var side)}
