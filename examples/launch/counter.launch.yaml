launch:
  - arg:
      name: label
  - executable:
      name: $(var label)
      cmd: node $(dirname)/../../fixtures/counter.js $(var label)
