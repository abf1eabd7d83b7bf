paper: false
seed: 12345678901234567890
runs: 8
studies:
  sample:
    agents: 10
    cells:
      - {model: bvm, external: 30%, label: "=first"}
      - {model: tlvm, e: [0, 1/3]}
      - {model: cvm, both: 0.1, i: {from: 0.1, to: 1, steps: 2, scale: log}}
