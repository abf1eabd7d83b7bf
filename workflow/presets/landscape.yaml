# An example study: simulated τ across the landscape of Figure 6.
paper: false

studies:
  landscape:
    label: The slow-down across the landscape of Figure 6
    model: cvm
    agents: 100
    c: 1
    e: {from: 0.01, to: 100, steps: 5, scale: log}
    i: {from: 0.01, to: 100, steps: 5, scale: log}
    runs: 200
